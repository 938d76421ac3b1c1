"""Starting an engine: on the problem if it supports its features, or else through a relaxation, or not at all."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module

from impl.model.problem import Problem
from impl.model.schedule import Schedule
from verify.bounds.proof import Proof, TooLarge
from verify.portfolio.board import Board, Bounds, Engine, Finding, Task
from verify.registry import ENGINES, EngineEntry
from verify.relaxations import RELAXATIONS, apply_relaxation


def _relaxation_for(entry: EngineEntry, problem: Problem) -> str | None:
    """The first of the entry's relaxations that leaves a problem which it supports, with some node to watch."""
    for name in entry.relaxations:
        easier = apply_relaxation(name, problem)
        if easier is not None and easier.features <= entry.supports and easier.watched:
            return name
    return None


def can_start(name: str, problem: Problem) -> bool:
    entry = ENGINES[name]
    return problem.features <= entry.supports or _relaxation_for(entry, problem) is not None


def _through_relaxation(name: str, engine: Engine, task: Task, board: Board) -> Iterator[Finding]:
    """Its proofs name the relaxation. Its schedules are only suggestions, which the real board judges as any other."""
    relaxation = RELAXATIONS[name]
    inner = Board(replace(task, problem=relaxation.easier(task.problem)))
    findings = engine(inner.task, inner)
    while True:
        if board.bounds.cost is not None:
            inner.merge(Bounds(cost=relaxation.easier_cost(board.bounds.cost)))
        if inner.closed:
            return
        try:
            finding = next(findings)
        except StopIteration:
            return
        if isinstance(finding, Schedule):
            inner.post(finding, name)
            finding = replace(finding, map=task.problem.map)
        elif isinstance(finding, Proof):
            inner.post(finding, name)
            finding = replace(finding, relaxation=name)
        yield finding


def _load(entry: EngineEntry, problem: Problem) -> Engine:
    engine: Engine = getattr(import_module(entry.module), entry.function)
    if entry.backend:
        engine = partial(engine, entry.backend)  # type: ignore[arg-type]
    if not problem.features <= entry.supports and (relaxation := _relaxation_for(entry, problem)):
        engine = partial(_through_relaxation, relaxation, engine)
    return engine


def start_engine(name: str, board: Board) -> Iterator[Finding]:
    """Every engine starts here. One that does not support the problem finds nothing."""
    if not can_start(name, board.task.problem):
        return
    try:
        yield from board.run(_load(ENGINES[name], board.task.problem), ENGINES[name].turns)
    except TooLarge as limit:
        yield limit
