"""The numbers that steer the search for walks. Times are in typical gaps: a plain tour's length for each agent."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StartParameters:
    laps: tuple[int, ...] = (1, 2, 2, 2, 3, 3, 4)  # Of a tour, in a first walk. More are too slow to get in order.
    most_stops: int = 1500  # A move takes time in proportion to the walk.
    one_team: float = 0.5  # The share of starts that put all agents on one walk.
    same_teams: float = 0.5  # The share that instead take the tours behind a kept plan.
    layered: float = 0.6  # The share whose laps skip the nodes that can wait.
    joint: float = 0.3  # The share whose teams keep one period. A peak of a sum always needs that.
    by_deadlines: float = 0.5  # For a sum with deadlines, the share whose teams are formed as for a maximum.
    urgency_powers: tuple[float, float] = (0.3, 1.5)  # Teams are formed for urgencies to such a power, cut off at 1.
    extra_visits: tuple[float, float] = (1, 1.5)  # Layered laps visit each node so many times as often as it needs.
    phase_spreads: tuple[int, ...] = (0, 1, 1, 2)  # How often along the tour the choice of skipped laps comes round.


@dataclass(frozen=True)
class AnnealingParameters:
    """Each run draws from the lists and ranges, since no one setting suits all maps."""

    near_nodes: int = 12  # A move joins a stop to one of so many nearest.
    longest_pause: float = 0.1  # A longer wait is several pauses.
    finest_pause: float = 1e-7  # Floats can still count whole numbers of these.
    pausing: float = 0.85  # The share of runs in which agents may pause.
    bursts_per_node: float = 1
    fewest_bursts: int = 30  # On a small map they are cheap, and good walks are hard to hit.
    temperatures: tuple[float, float] = (0.015, 0.12)  # In excess gaps. Hotter walks fall apart, colder ones freeze.
    drifting_temperatures: tuple[float, float] = (0.04, 0.16)  # Enough to leave the plan that the run starts from.
    settling: float = 0.4  # The share of a drifting run in which the plans that it meets are mostly that start again.
    cooling: float = 3  # The first temperature over the last.
    length_penalties: tuple[float, ...] = (0.3, 0.6, 1, 1.5)  # See `jitted.BurstCooling`.
    learning: tuple[float, ...] = (0.15, 0.3, 0.5)  # See `AnnealingState.learn`. Without, costs stay about 5% higher.
    aims: tuple[float, ...] = (0.995, 0.98, 0.97, 0.96)  # Gaps add energy above this share of the best cost.
    first_aim: float = 0.9  # With no plan yet. A plain tour costs about 1.
    most_doublings: float = 5  # Until the deadlines are met, the aim is 1, doubled up to so many times.
    shortest_window: float = 1e-5  # A window of 0 counts as this.
    stiffness: float = 0.3  # For each stop. It makes a detour cost a sum about the energy that it costs a maximum.
    peak_shares: tuple[float, float] = (0.3, 1)  # See `jitted.Goal`.
    largest_change: float = 0.35  # Of a walk's length in one move, in laps.
    usual_change: float = 0.2


@dataclass(frozen=True)
class RunParameters:
    kept: int = 10  # Plans to go on with.
    kept_alike: int = 3  # Of one shape. Otherwise all would soon be variants of one.
    same_score: float = 1e-6  # Plans whose scores differ by a smaller share are taken for the same.
    like_lengths: float = 1.2  # Walks of one shape differ in length by less than this ratio.
    drifting: float = 0.4  # The share of runs that go on from the last such run, even if that came out a little worse.
    most_drift: float = 1.03  # Once the drift is this much dearer than the best plan, it starts again from a kept one.
    fresh: float = 0.7  # The share of the other runs that start afresh.
    growth: float = 0.01  # Each run is longer than the last by this share of the first, up to a limit.
    most_growth: float = 4
    continued_effort: float = 2  # A run from a kept plan is so many times as long.
    bursts_per_turn: int = 25
    runner_up: float = 1.01  # Rounding to a coarse grid, or another norm than the one searched, can put it ahead.
    worth_waits: float = 1.15  # The best waits seldom gain more than this.
    nearly_on_time: float = 1.05  # The same, for a plan that is late.
    runs_before_waits: int = 4  # An easy case is over by then, and never loads SciPy.
    patience: int = 40  # Runs without a better schedule, for each node.


STARTS = StartParameters()
ANNEALING = AnnealingParameters()
RUNS = RunParameters()
