"""Saves each failure of a `patrolcheck.testing` assertion as a counterexample folder. It imports nothing heavy."""

import hashlib
import re
import sys
from collections import Counter
from collections.abc import Generator, Iterator
from pathlib import Path

import pytest

strict = False
discarded: list[str] = []  # Why Hypothesis was asked to drop cases of the running test.

_SAVED = pytest.StashKey[int]()  # How many a test has saved. With subtests it fails more than once.


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--patrolcheck-out", default="counterexamples", metavar="DIR", help="where to save counterexamples"
    )
    parser.addoption("--patrolcheck-strict", action="store_true", help="fail every check that decides nothing")


def pytest_configure(config: pytest.Config) -> None:
    global strict
    strict = config.getoption("--patrolcheck-strict")


def _leaves(error: BaseException) -> Iterator[BaseException]:
    if isinstance(error, BaseExceptionGroup):
        for inner in error.exceptions:
            yield from _leaves(inner)
    else:
        yield error


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    reasons = Counter(discarded).most_common(3)
    discarded.clear()
    if call.excinfo is None or not report.failed or "patrolcheck.testing" not in sys.modules:
        return report
    report.sections += [("patrolcheck", f"{count} cases were dropped: {reason}") for reason, count in reasons]
    from impl.errors import InputError
    from patrolcheck.formats.counterexamples import write_counterexample
    from properties.refuted import Refuted

    for error in (leaf for leaf in _leaves(call.excinfo.value) if isinstance(leaf, Refuted)):
        number = item.stash.get(_SAVED, 0)
        item.stash[_SAVED] = number + 1
        digest = hashlib.sha256(f"{item.nodeid} {number}".encode()).hexdigest()[:6]
        name = re.sub(r"[^\w-]+", "_", item.name)[:80]
        folder = Path(item.config.invocation_params.dir, item.config.getoption("--patrolcheck-out"), f"{name}-{digest}")
        try:
            write_counterexample(error.counterexample, folder)
            report.sections.append(
                ("patrolcheck", f"saved the counterexample; check it with: patrolcheck replay {folder}")
            )
        except InputError as fault:
            report.sections.append(("patrolcheck", f"could not save the counterexample: {fault}"))
    return report
