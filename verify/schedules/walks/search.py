"""One task in the annealing's terms: its site, the goal of a run, first plans, and regimes."""

import math
from collections.abc import Sequence

import numpy as np

from impl.baselines.tours import Team
from impl.numeric.arrays import Array
from verify.portfolio.board import Task
from verify.schedules.partitions.find import Partitioner
from verify.schedules.walks import jitted
from verify.schedules.walks.parameters import ANNEALING, STARTS
from verify.schedules.walks.plans import CoolingSchedule, Plan, Route

_MOVES = np.repeat(
    [jitted.DETOUR, jitted.SHORTCUT, jitted.REVERSAL, jitted.SHIFT, jitted.EXCHANGE, jitted.COPY], [6, 1, 2, 3, 2, 2]
)
_MOVES_AND_PAUSES = np.append(_MOVES, jitted.WAIT)


def _kind(task: Task) -> int:
    """Other norms are searched as the nearest of 1, 2 and the maximum."""
    objective = task.problem.objective
    if objective.power is None or objective.power > 4:
        return jitted.LARGEST
    return jitted.MEAN if objective.over_time else jitted.PEAK if objective.power < 1.5 else jitted.PEAK_OF_SQUARES


class WalkSearch:
    """Times are in typical gaps, and weights are such that a plain tour costs about 1."""

    def __init__(self, task: Task) -> None:
        self.task, self.parts, self.kind = task, Partitioner(task), _kind(task)
        self.draw, paths, pace = self.parts.draw, self.parts.paths, self.parts.pace
        size, watched = len(task.problem.map.nodes), task.problem.watched
        self.grain = max(1, round(ANNEALING.finest_pause * pace))
        distance = paths.matrix.astype(float) / pace
        near = np.argsort(distance + distance.T, axis=1, kind="stable")[:, : ANNEALING.near_nodes].copy()
        longest_pause = math.ceil(ANNEALING.longest_pause * pace / self.grain)
        self.site = jitted.Site(distance, paths.next_nodes(), near, self.grain / pace, longest_pause)
        self.weight, self.deadline = np.zeros(size), np.full(size, math.inf)
        self.weight[watched], self.deadline[watched] = self.parts.weights, self.parts.deadlines / pace
        order = {jitted.LARGEST: math.inf, jitted.PEAK_OF_SQUARES: 2}.get(self.kind, 1)
        self.weight /= np.linalg.norm(self.weight, order) or 1
        self.best = math.inf  # The score to beat.

    def _allowance(self, aim: float) -> Array:
        """The gap that each node should keep to, if the cost is to be `aim`."""
        with np.errstate(divide="ignore"):
            by_cost = aim / self.weight if self.kind == jitted.LARGEST else math.inf
        return np.asarray(np.maximum(np.minimum(by_cost, self.deadline), 1e-5))

    def _aim(self) -> float:
        """Until the deadlines are met, the cost has to wait."""
        if 0 < self.best < jitted.LATENESS:
            return self.best * self.draw.choice(ANNEALING.aims)
        return 2 ** self.draw.uniform(0, 5) if self.task.problem.map.has_deadlines else 0.9

    def goal(self, plan: Plan) -> jitted.Goal:
        stiffness = ANNEALING.stiffness * sum(len(route.stops) for route in plan.routes)
        if 0 < self.best < math.inf:
            stiffness /= self.best
        urgency, peakedness = 1 / self._allowance(self._aim()), self.draw.uniform(0.3, 1)
        return jitted.Goal(self.kind, self.weight, self.deadline, urgency, np.ones(len(urgency)), stiffness, peakedness)

    def _rates(self) -> Array:
        """How often each node wants a visit."""
        rates = 1 / self._allowance(self._aim())
        return (
            rates if self.kind == jitted.LARGEST else np.maximum(rates, np.sqrt(self.weight / (self.weight.max() or 1)))
        )

    def _teams(self, rates: Array) -> list[Team]:
        problem, parts, draw = self.task.problem, self.parts, self.draw
        teams = parts.fresh(1) if draw.random() < STARTS.one_team else parts.fresh()
        summed = self.kind != jitted.LARGEST and not (problem.map.has_deadlines and draw.random() < 0.5)
        # A long walk serves unequal nodes better than a tour does, so their differences may count for less here.
        urgency = (self.weight if summed else rates)[problem.watched] ** min(1, draw.uniform(0.3, 1.5))
        parts.improve(teams, urgency / urgency.max() / parts.pace if urgency.any() else urgency, summed)
        return parts.named(teams)

    def _laps(self, tour: list[int], laps: int, rates: Array) -> list[int]:
        """Laps that take in each node only as often as it wants. Nodes that are close in the tour share their laps."""
        wanted = np.minimum(1, rates[tour] / (rates[tour].max() or 1) * self.draw.uniform(1, 1.5))
        visits = np.maximum(np.ceil(wanted * laps - 1e-9), 1)
        phases = np.linspace(0, 1, len(tour), endpoint=False) * self.draw.choice([0, 1, 1, 2])
        due = np.diff(np.floor((np.arange(laps + 1)[:, None] / laps + phases) * visits + 1e-9), axis=0) > 0
        return [tour[place] for place in np.nonzero(due)[1]]

    def fresh(self, tours: Sequence[Team] = ()) -> Plan:
        """Some laps of these tours, or of new ones."""
        draw, rates, paths = self.draw, self._rates(), self.parts.paths
        teams = [(list(tour), crew) for tour, crew in tours or self._teams(rates)]
        joint = self.kind in (jitted.PEAK, jitted.PEAK_OF_SQUARES) or draw.random() < STARTS.joint
        paces = [sum(map(paths.distance, tour, tour[1:] + tour[:1])) / crew for tour, crew in teams]
        slowest_laps, layered, routes = draw.choice(STARTS.laps), draw.random() < STARTS.layered, []
        if joint and max(paces):  # The faster teams need more laps, and together these should not be too many.
            crowding = sum(len(tour) * max(paces) / pace for (tour, _), pace in zip(teams, paces, strict=True) if pace)
            slowest_laps = max(1, min(slowest_laps, round(max(STARTS.laps) * len(self.parts.tour) / crowding)))
        for (tour, crew), pace in zip(teams, paces, strict=True):
            laps = round(slowest_laps * max(paces) / pace) if joint and pace else draw.choice(STARTS.laps)
            laps = max(1, min(laps, STARTS.most_stops // len(self.parts.tour)))
            while math.gcd(laps, crew) > 1:  # Otherwise some agents would walk side by side.
                laps += draw.choice([-1, 1])
            stops = self._laps(tour, laps, rates) if layered else tour * laps
            walk = np.array(paths.closed_walk(stops))
            routes.append(Route(walk, np.zeros_like(walk), crew, draw.random()))
        return Plan(tuple(routes), joint, tuple(teams))

    def regime(self, plan: Plan, effort: float, drifting: bool) -> CoolingSchedule:
        draw = self.draw
        heat = math.exp(draw.uniform(*map(math.log, ANNEALING.drifting_heats if drifting else ANNEALING.heats)))
        return CoolingSchedule(
            bursts=math.ceil(ANNEALING.bursts_per_node * effort * max(len(self.parts.tour), ANNEALING.fewest_bursts)),
            heat=heat,
            final_heat=heat / ANNEALING.cooling,
            thrift=float(draw.choice(ANNEALING.thrifts)),
            learning=draw.choice(ANNEALING.learning),
            stride=ANNEALING.stride * max(route.crew for route in plan.routes),
            usual_stride=ANNEALING.usual_stride,
            moves=_MOVES_AND_PAUSES if draw.random() < ANNEALING.pausing else _MOVES,
            settling=ANNEALING.settling * drifting,
        )
