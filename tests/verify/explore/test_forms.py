"""Generated planners with three states, each dressed in every form of memory. All must get one answer, or none."""

import cmath
import math
import os
import random
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

import patrolcheck
from impl.planning import fresh_runs
from impl.planning.memory.planner_memory import PlannerMemory
from tests.support import make_map
from tests.verify.explore.forms import KNOWN, UNKNOWN
from verify.explore import confirming, verdicts

MAP = make_map("ab1 bc2 ca1 cd1")
NOTES = "n = 0\ndef keep(value):\n    global n\n    n = value\n"
PLANNER = """
from patrolcheck.planners import Move
TABLE = {table}
def plan(now):
    target, dwell, following = TABLE[int(load()), now.node]
    store(following)
    return Move(target, dwell)
"""


def answer_by_running(table):
    """The worst idleness from any start. A state and a node come round within 12 stops, so 48 show every gap."""
    worst = 0
    for node in MAP.nodes:
        state, clock, left, stops = 0, 0, dict.fromkeys(MAP.nodes, 0), []
        for _ in range(48):
            worst = max(worst, clock - left[node])
            target, dwell, state = table[state, node]
            left[node] = clock + dwell
            clock, node = left[node] + MAP.neighbours[MAP.index(node)][target], target
            stops.append(node)
        if len(set(stops[-12:])) < len(MAP.nodes):
            return "refuted", math.inf
    return "proved", worst


def generated(seed, verdict):
    """A table with this verdict, and with another answer if its memory is lost."""
    draw = random.Random(seed)
    while True:
        table = {
            (state, node): (draw.choice(list(MAP.neighbours[at])), draw.choice([0, 0, 3]), draw.randrange(3))
            for state in range(3)
            for at, node in enumerate(MAP.nodes)
        }
        forgetful = {(state, node): table[0, node] for state, node in table}
        if not all(table[0, node][2] for node in MAP.nodes):  # So that the first decision changes the memory.
            continue
        answer = answer_by_running(table)
        needs_its_memory = verdict == "refuted" or answer != answer_by_running(forgetful)
        if answer[0] == verdict and needs_its_memory:
            return table, answer


@pytest.fixture
def explored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("notes.py").write_text(NOTES)

    def explore(source, table):
        sys.modules.pop("notes", None)
        Path("mine.py").write_text(source + PLANNER.format(table=table))
        return patrolcheck.explore(MAP, "mine.py:plan", 1, max_states=200)

    with patch.dict(os.environ), patch.dict(vars(cmath)):
        yield explore
    sys.modules.pop("notes", None)


@pytest.mark.parametrize("name", KNOWN)
def test_every_known_form_gets_the_answer_of_a_plain_run(name, explored, monkeypatch):
    monkeypatch.setattr(confirming, "_STOPS", 30)
    monkeypatch.setattr(confirming, "RANDOM_RUNS", 1)
    for verdict in ("proved", "refuted"):
        table, answer = generated(name, verdict)
        found = explored(KNOWN[name], table)
        assert (found.verdict, found.worst_cost) == answer, found.reason


@pytest.mark.parametrize("name", UNKNOWN)
def test_every_other_form_is_unknown_and_named(name, explored):
    source, reason = UNKNOWN[name]
    found = explored(source, generated(name, "proved")[0])
    assert found.verdict == "unknown"
    assert reason in found.reason


@pytest.mark.parametrize("name", ["global", "singleton", "NumPy view"])
def test_fresh_runs_alone_stop_a_wrong_verdict(name, explored, monkeypatch):
    """Here the search is given a fault: it forgets all that a decision changes."""

    def forgetful(memory):
        memory.restore(vars(memory).setdefault("first", memory.snapshot()))
        return 0

    monkeypatch.setattr(PlannerMemory, "saved", forgetful)
    monkeypatch.setattr(PlannerMemory, "load", lambda memory, number: None)
    found = explored(KNOWN[name], generated(name, "proved")[0])
    assert found.verdict == "unknown"
    assert "a fresh one" in found.reason


@pytest.mark.parametrize("name", ["global", "singleton", "NumPy view"])
def test_a_system_that_cannot_fork_gets_the_same_answer_and_says_what_it_assumes(name, explored, monkeypatch):
    monkeypatch.setattr(fresh_runs, "CAN_FORK", False)
    monkeypatch.setattr(verdicts, "CAN_FORK", False)
    table, answer = generated(name, "proved")
    found = explored(KNOWN[name], table)
    assert (found.verdict, found.worst_cost) == answer
    assert "cannot fork" in found.assumes[-1]
