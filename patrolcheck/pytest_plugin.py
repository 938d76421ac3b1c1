"""Saves each failure of a `patrolcheck.testing` assertion as a counterexample folder. It imports nothing heavy."""

import hashlib
import re
import sys
from collections import Counter
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

strict = False
discarded: list[str] = []  # Why Hypothesis was asked to drop cases of the running test.
checks: Counter[str] = Counter()  # How many of its cases were "decided" and "undecided".
suspects: list[Any] = []  # Its cases that were skipped, but are worth saving.

_SAVED = pytest.StashKey[int]()  # How many counterexamples a test has saved. With subtests it can fail more than once.
_MOST_REASONS = 3
_LONGEST_NAME = 80


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--patrolcheck-out", default="counterexamples", metavar="DIR", help="where to save counterexamples"
    )
    parser.addoption("--patrolcheck-strict", action="store_true", help="fail every check that decides nothing")


def pytest_configure(config: pytest.Config) -> None:
    global strict
    strict = config.getoption("--patrolcheck-strict")


def _single_errors(error: BaseException) -> Iterator[BaseException]:
    if isinstance(error, BaseExceptionGroup):
        for inner in error.exceptions:
            yield from _single_errors(inner)
    else:
        yield error


def _next_folder(item: pytest.Item) -> Path:
    """Where this test's next counterexample goes. The name is the same in every run."""
    number = item.stash.get(_SAVED, 0)
    item.stash[_SAVED] = number + 1
    digest = hashlib.sha256(f"{item.nodeid} {number}".encode()).hexdigest()[:6]
    name = re.sub(r"[^\w-]+", "_", item.name)[:_LONGEST_NAME]
    return Path(item.config.invocation_params.dir, item.config.getoption("--patrolcheck-out"), f"{name}-{digest}")


def _save(item: pytest.Item, report: pytest.TestReport, case: Any) -> None:
    from impl.errors import InputError
    from patrolcheck.formats.counterexamples import write_counterexample

    folder = _next_folder(item)
    what = "counterexample" if case.outcome.refutes else "suspect"
    try:
        write_counterexample(case, folder)
        report.sections.append(("patrolcheck", f"saved the {what}; check it with: patrolcheck replay {folder}"))
    except InputError as fault:
        report.sections.append(("patrolcheck", f"could not save the {what}: {fault}"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call() -> Generator[None, None, None]:
    """Hypothesis replaces each case that decides nothing, so it would pass a test on the easy cases alone."""
    checks.clear()
    yield
    if checks["undecided"]:
        from properties.search.reporting import has_many_undecided

        if has_many_undecided(checks["decided"], checks["undecided"]):
            pytest.fail(f"{checks['undecided']} of {checks.total()} cases decided nothing, which is no pass", False)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    reasons = Counter(discarded).most_common(_MOST_REASONS)
    discarded.clear()
    while suspects:
        _save(item, report, suspects.pop())
    if call.excinfo is None or not report.failed or "patrolcheck.testing" not in sys.modules:
        return report
    from properties.refuted import Refuted, Suspected

    report.sections += [("patrolcheck", f"{count} cases were dropped: {reason}") for reason, count in reasons]
    for error in _single_errors(call.excinfo.value):
        if isinstance(error, Refuted | Suspected):
            _save(item, report, error.counterexample)
    return report
