"""Ready-made claims about a planner."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypedDict, Unpack

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from impl.errors import InputError, quoted, require_kind
from impl.model.problem import Problem
from impl.numeric.costs import cost_text
from impl.numeric.exact import Number, positive
from impl.planning.making import Planner, planner_name, require_planner
from properties.claim import BuiltInClaim, Claim
from properties.planners.checking import PlannerCheck, snapshot_before_first_run
from properties.planners.judging import SUPPORTS
from properties.search.generators import problems
from properties.search.ranges import current_ranges

Problems = SearchStrategy[Problem]

_MOST_SEEDS = 100_000


class Options(TypedDict, total=False):
    """The options that every claim about a planner takes."""

    time_limit: Number | None  # Seconds for the solver, and for any one call of the planner.
    duration: Number | None  # Of each run of an online planner, on the map's clock.
    seeds: int | Iterable[int]  # How many runs, or their seeds.
    start: Sequence[object] | None  # A node for each agent.


def seeds_of(seeds: int | Iterable[int]) -> list[int]:
    """The seeds that a user asked for, either by their number or one by one."""
    given = range(seeds) if isinstance(seeds, int) else seeds
    listed = list(islice(given, _MOST_SEEDS + 1)) if isinstance(given, Iterable) else []
    if len(listed) > _MOST_SEEDS:
        raise InputError(f"--seeds may be at most {_MOST_SEEDS:,}")
    if not listed or not all(isinstance(seed, int) for seed in listed):
        raise InputError(f"seeds must be a positive count or a list of whole numbers, not {quoted(seeds)}")
    return listed


@st.composite
def _problems_with_deadlines(draw: st.DrawFn) -> Problem:
    """Few nodes, since the solver is often asked. A hunt may widen that."""
    return draw(problems(max_nodes=None if current_ranges().maps else 4, deadlines=True))


def _positive_or_none(value: Number | None, name: str) -> Fraction | None:
    return None if value is None else positive(value, name)


def _planner_claim(
    test: str,
    statement: str,
    planner: Planner,
    generator: Problems | None,
    options: Options,
    factor: Fraction = Fraction(1),
    step: Number | None = None,
) -> Claim:
    require_planner(planner)
    if unknown := options.keys() - Options.__annotations__.keys():
        raise InputError(f"unknown option {quoted(min(unknown))}: use {', '.join(Options.__annotations__)}")
    exact_step = _positive_or_none(step, "step")
    time_limit = _positive_or_none(options.get("time_limit"), "time_limit")
    check = PlannerCheck(
        test,
        planner,
        factor,
        step=exact_step,
        seconds=None if time_limit is None else float(time_limit),
        duration=_positive_or_none(options.get("duration"), "duration"),
        seeds=seeds_of(options["seeds"]) if "seeds" in options else None,
        start=options.get("start"),
        first_snapshot=snapshot_before_first_run(planner),
    )
    generator = problems() if generator is None else generator
    require_kind("generator", generator, SearchStrategy, "a Hypothesis generator, such as problems()")
    return BuiltInClaim(test, f"The planner {planner_name(planner)} {statement}.", generator, check, supports=SUPPORTS)


def is_valid(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """The claim that a planner raises nothing and makes only legal moves.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner. By default an online decision may take 60.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> is_valid(planners.conscientious_reactive).judge(path).refutes
        False
        >>> is_valid(lambda now: "nowhere").judge(path).refutes
        True
    """
    return _planner_claim("valid", "raises nothing and makes only legal moves", planner, generator, options)


def starves_no_node(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """The claim that a planner keeps visiting every node that has importance or a deadline.

    An online planner is refuted only by a cycle that it is sure to repeat for ever. A long wait alone decides nothing.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner. By default an online decision may take 60.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> starves_no_node(lambda now: min(now.neighbours), start=["0"]).judge(path).story
        "node '2' is never visited"
    """
    return _planner_claim("starves-no-node", "keeps visiting every node that counts", planner, generator, options)


def meets_deadlines(
    planner: Planner, generator: Problems | None = None, *, step: Number | None = None, **options: Unpack[Options]
) -> Claim:
    """The claim that a planner meets the deadlines whenever some schedule does.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems(max_nodes=4, deadlines=True)`.
        step: The grid on which the solver looks for such a schedule. By default the coarsest that fits the map.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner, and for the solver. By default an online decision
                may take 60, and the solver 30, or a fixed number of turns on maps of up to 8 nodes.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, `step` is not positive, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> ring = nx.cycle_graph(3)
        >>> nx.set_node_attributes(ring, 4, "deadline")
        >>> outcome = meets_deadlines(planners.cyclic).judge(Problem(read_map(ring, weight=1), 1))
        >>> print(outcome.promised, outcome.observed, outcome.refutes)
        4 3 False
    """
    generator = _problems_with_deadlines() if generator is None else generator
    statement = "meets the deadlines whenever they can be met"
    return _planner_claim("meets-deadlines", statement, planner, generator, options, step=step)


def within_factor(
    planner: Planner,
    factor: Number,
    generator: Problems | None = None,
    *,
    step: Number | None = None,
    **options: Unpack[Options],
) -> Claim:
    """The claim that a planner costs at most `factor` times the optimum.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        factor: A positive number. With 1, the claim is that the planner is optimal.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        step: The grid on which the solver looks for the optimum. By default the coarsest that fits the map.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner, and for the solver. By default an online decision
                may take 60, and the solver 30, or a fixed number of turns on maps of up to 8 nodes.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, `factor` or `step` is not positive, or an option is unknown or has a
            bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> outcome = within_factor(planners.cyclic, 2).judge(path)
        >>> print(outcome.promised, outcome.observed, outcome.refutes)
        12 6 False
    """
    exact_factor = positive(factor, "the factor")
    statement = f"costs at most {cost_text(exact_factor)} times the optimum"
    return _planner_claim("within-factor", statement, planner, generator, options, exact_factor, step)
