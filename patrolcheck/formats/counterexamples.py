"""A counterexample is a folder of ordinary files, so every command works on it and no Hypothesis is needed to
read it.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from impl.errors import InputError, quoted
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import as_written, exact
from impl.planning.fresh_runs import Script
from patrolcheck._text.display import plain
from patrolcheck._text.explanations import explanation_markdown, patrol_of, problem_of
from patrolcheck.formats.certificates import problem_data, read_problem, stated_positive
from patrolcheck.formats.maps.saving import node_link_bytes
from patrolcheck.formats.patrols.loading import load_patrol
from patrolcheck.formats.patrols.schedules import load_schedule, schedule_bytes
from patrolcheck.formats.patrols.strategies import strategy_chunks
from patrolcheck.formats.safe_io.folders import write_folder
from patrolcheck.formats.safe_io.json_text import check_version, dumped, load_json, member
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file
from properties.claim import Case, Counterexample, Outcome, Subject
from properties.search.ranges import Ranges

FORMAT = 2
_MAX_REPLAYED_ROWS = 100_000


@dataclass(frozen=True)
class Stored:
    claim: str
    value: Subject
    patrol: Strategy | Schedule | None
    rival: Schedule | None
    document: dict[str, Any]
    output: Schedule | None = None  # What a user's Algorithm 2 gave.

    @property
    def statement(self) -> str:
        return str(self.document.get("statement") or "")

    @property
    def terms(self) -> dict[str, Any]:
        return terms if isinstance(terms := self.document.get("terms"), dict) else {}

    def script(self) -> Script:
        """The run that `explore` saved."""
        if "script" not in self.terms:
            raise InputError(
                "it has no run that `explore` saved, so --planner does not apply: pass --claim FILE.py:NAME"
            )
        data = member(self.terms, "script", dict)
        draws, repeated = (tuple(member(data, key, list)) for key in ("draws", "repeated_draws"))
        if not all(type(outcome) is int for outcome in (*draws, *repeated)):
            raise InputError("the script's draws must be whole numbers")
        duration = exact(member(data, "duration"), "the script's duration")
        if duration < 0:
            raise InputError("the script's duration must be 0 or more")
        return Script(tuple(member(data, "start", list)), duration, draws, repeated)

    def ranges(self) -> Ranges:
        """The seed and the length of the run, if a hunt chose them."""
        seed, length = (
            member(self.terms, key, int) if key in self.terms else None for key in ("run_seed", "run_length")
        )
        if length is not None and length < 1:
            raise InputError("'run_length' must be 1 or more")
        return Ranges(run_length=length or 1, run_seed=seed or 0)

    def saved_outcome(self) -> Outcome:
        """As the folder states it."""
        figures = (self.document.get(key) for key in ("promised", "observed"))
        promised, observed = (math.inf if text == "inf" else as_written(text, "a figure") for text in figures)
        story = str(self.document.get("story") or "")
        return Outcome(promised, observed, story, patrol=self.patrol, rival=self.rival)


def script_data(script: Script) -> dict[str, Any]:
    keys = ("start", "duration", "draws", "repeated_draws")
    return {key: plain(getattr(script, key)) for key in keys}


def counterexample_files(counterexample: Counterexample) -> dict[str, bytes | None]:
    value, outcome = counterexample.value, counterexample.outcome
    if not isinstance(value, Subject):
        kinds = "a Map, a Problem, a Strategy, a Schedule or a Case"
        raise InputError(f"a claim's generator must make {kinds}, not {quoted(value)}")
    problem, patrol = problem_of(counterexample), patrol_of(counterexample)
    output = outcome.patrol
    document = {
        "format": FORMAT,
        "claim": counterexample.claim,
        "statement": counterexample.statement,
        "kind": type(value).__name__.lower(),
        "step": value.step if isinstance(value, Case) else outcome.rival.step if outcome.rival is not None else None,
        "periods": value.periods if isinstance(value, Case) else None,
        **problem_data(problem),
        **{key: getattr(outcome, key) for key in ("promised", "observed", "story", "node", "instant", "terms")},
    }
    return {
        "map.json": node_link_bytes(problem.map),
        "schedule.json": schedule_bytes(patrol) if isinstance(patrol, Schedule) else None,
        "strategy.csv": b"".join(strategy_chunks(patrol)) if isinstance(patrol, Strategy) else None,
        "better.json": None if outcome.rival is None else schedule_bytes(outcome.rival),
        "output.json": schedule_bytes(output) if isinstance(value, Case) and isinstance(output, Schedule) else None,
        "explanation.md": explanation_markdown(counterexample).encode(),
        "case.json": dumped(plain(document)),
    }


def write_counterexample(counterexample: Counterexample, folder: PathLike) -> None:
    write_folder(folder, counterexample_files(counterexample))


def read_counterexample(folder: PathLike) -> Stored:
    with errors_name_file(path := Path(folder, "case.json")):
        document = load_json(path)
        check_version(document, FORMAT)
        claim, kind = member(document, "claim", str), document.get("kind", "case")
        if kind not in ("case", "problem", "schedule", "strategy", "map"):
            raise InputError(f"unknown kind {quoted(kind)}: use case, problem, schedule, strategy or map")
        problem = read_problem(folder, {"agents": 1, **document} if kind != "problem" else document)
        schedules: dict[str, Schedule] = {}
        for name in ("schedule.json", "better.json", "output.json"):
            if Path(folder, name).exists() or (name == "schedule.json" and kind in ("case", "schedule")):
                schedules[name] = load_schedule(Path(folder, name), problem.map)
        patrol: Strategy | Schedule | None = schedules.get("schedule.json")
        if kind == "map":
            return Stored(claim, problem.map, patrol, schedules.get("better.json"), document)
        if kind == "strategy":
            log = load_patrol([Path(folder, "strategy.csv")], problem.map)
            return Stored(claim, log, log, None, document)
        if kind == "problem":
            if patrol is None and Path(folder, "strategy.csv").exists():
                patrol = load_patrol([Path(folder, "strategy.csv")], problem.map)
            if any(len(each.agents) != problem.agents for each in (patrol, *schedules.values()) if each is not None):
                raise InputError(f"its patrols do not all have {problem.agents} agents")
            return Stored(claim, problem, patrol, schedules.get("better.json"), document)
        schedule = schedules["schedule.json"]
        if kind == "schedule":
            return Stored(claim, schedule, schedule, None, document)
        periods = member(document, "periods", int) if "periods" in document else 64
        if not 0 < periods * max(len(schedule), 1) <= _MAX_REPLAYED_ROWS:
            raise InputError(f"'periods' must be positive, and make at most {_MAX_REPLAYED_ROWS:,} departures")
        team = Problem(problem.map, len(schedule.agents), problem.objective)
        case = Case(team, schedule, stated_positive(member(document, "step"), "the step"), periods)
        return Stored(claim, case, schedule, None, document, schedules.get("output.json"))
