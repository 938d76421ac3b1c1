"""A pytest plugin: an engine that stops fails the test, in whichever process it ran.

A test that stops engines on purpose is marked `stops_engines`.
"""

import tempfile
from pathlib import Path

import pytest

from verify.portfolio.stops import LOG_VARIABLE

_LOG = pytest.StashKey[Path]()


def pytest_configure(config):
    config.addinivalue_line("markers", "stops_engines: the test kills or breaks an engine on purpose")
    folder, patch = tempfile.TemporaryDirectory(prefix="patrolcheck-engines-"), pytest.MonkeyPatch()
    config.add_cleanup(folder.cleanup)
    config.add_cleanup(patch.undo)
    config.stash[_LOG] = Path(folder.name, "stopped.log")
    config.stash[_LOG].touch()
    patch.setenv(LOG_VARIABLE, str(config.stash[_LOG]))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """This runs after a test's setup, its body and its teardown, so fixtures are covered too."""
    report = yield
    log = item.config.stash[_LOG]
    if stops := log.read_text(encoding="utf-8"):
        log.write_bytes(b"")
        if not report.failed and not item.get_closest_marker("stops_engines"):
            report.outcome, report.longrepr = "failed", stops
    return report
