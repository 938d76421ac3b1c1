"""Run tests in a forked process, either to see which lines they reach or against one mutant."""

import faulthandler
import importlib.abc
import importlib.util
import json
import os
import resource
import signal
import sys
import tempfile
import time
from contextlib import suppress

import coverage
import pytest

from benchmarks.mutants import ROOT

OUR_PACKAGES = ("impl", "verify", "properties", "patrolcheck", "tests")
LIBRARIES = ("hypothesis.strategies", "networkx", "numba", "numpy", "rich.console", "scipy.sparse.csgraph", "z3")
OPTIONS = [
    "-q",
    "--tb=no",
    "--assert=plain",
    *(f"-pno:{name}" for name in ("patrolcheck", "xdist", "cacheprovider", "faulthandler")),
]
MEMORY_LIMIT = 6 * 2**30
# A test has hung once it takes so many times as long as it did, and so many seconds more.
HANG_FACTOR = 4
HANG_SECONDS = 15


def _die_after(seconds):
    """Not by an alarm, which the code under test may take for its own."""
    faulthandler.dump_traceback_later(seconds, exit=True, file=2)


class _LineRecorder:
    """A pytest plugin that reports each test's time, and the lines that it runs."""

    def __init__(self, paths, report):
        self.paths, self.report = [str(ROOT / path) for path in paths], report

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        tracer, began = coverage.Coverage(data_file=None, include=self.paths, config_file=False), time.perf_counter()
        with tracer.collect():
            yield
        seconds, data = time.perf_counter() - began, tracer.get_data()
        lines = {os.path.relpath(path, ROOT): data.lines(path) for path in data.measured_files()}
        self.report({"test": item.nodeid, "seconds": seconds, "lines": lines})
        return True


class _MutantLoader(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Stands in for one module at import, and is the pytest plugin that orders and times the tests."""

    def __init__(self, path, source, tests, report):
        self.path, self.source, self.tests, self.report = path, source, tests, report

    def find_spec(self, name, *_):
        if name.replace(".", "/") + ".py" == self.path:
            return importlib.util.spec_from_file_location(name, ROOT / self.path, loader=self)
        return None

    def exec_module(self, module):
        # Under a file name that does not exist, so that Numba keeps no mutant in its cache.
        exec(compile(self.source, f"{ROOT / self.path}.mutant", "exec"), module.__dict__)

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[test] for test in self.tests]

    def pytest_runtest_logstart(self, nodeid):
        self.report(nodeid)
        _die_after(HANG_FACTOR * self.tests[nodeid] + HANG_SECONDS)


def _tests_in_a_child(arguments, plugin, stream):
    os.setsid()
    os.chdir(ROOT)
    os.environ["PATROLCHECK_MUTATING"] = "1"
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    for name in [name for name in sys.modules if name.partition(".")[0] in OUR_PACKAGES]:
        del sys.modules[name]
    plugin = plugin(lambda message: print(json.dumps(message), file=stream, flush=True))
    if isinstance(plugin, _MutantLoader):
        sys.meta_path.insert(0, plugin)
        _die_after(2 * HANG_SECONDS)
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as scratch:
        return int(pytest.main([*OPTIONS, f"--basetemp={scratch}", *arguments], plugins=[plugin]))


def _forked(arguments, plugin):
    """Whether all the tests passed, and what the plugin reported."""
    for name in LIBRARIES:
        importlib.import_module(name)
    with tempfile.TemporaryFile("w+") as stream:
        child = os.fork()
        if child == 0:
            code = 1
            try:
                code = _tests_in_a_child(arguments, plugin, stream)
            finally:
                os._exit(code)
        status = os.waitpid(child, 0)[1]
        with suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)
        stream.seek(0)
        return status == 0, [json.loads(line) for line in stream]


def lines_run_by(test_file, paths):
    passed, tests = _forked([test_file], lambda report: _LineRecorder(paths, report))
    if not passed:
        raise SystemExit(f"{test_file} fails with no mutant")
    return tests


def killing_test(path, source, tests):
    """The first test that fails, hangs or crashes with `source` in the place of `path`. `tests` gives their times."""
    if not tests:
        return None
    files = dict.fromkeys(test.partition("::")[0] for test in tests)
    passed, begun = _forked(["-x", *files], lambda report: _MutantLoader(path, source, tests, report))
    if passed:
        return None
    return begun[-1] if begun else "at import"
