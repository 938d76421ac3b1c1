"""One task in the annealing's terms: the scaled map, the goal of a run, first plans, and cooling schedules."""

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

_MOVE_FREQUENCIES = {
    jitted.DETOUR: 6,
    jitted.SHORTCUT: 1,
    jitted.REVERSAL: 2,
    jitted.SHIFT: 3,
    jitted.EXCHANGE: 2,
    jitted.COPY: 2,
}
_MOVES = np.repeat(list(_MOVE_FREQUENCIES), list(_MOVE_FREQUENCIES.values()))
_MOVES_AND_PAUSES = np.append(_MOVES, jitted.WAIT)
_HIGHEST_SUMMED_POWER = 4  # A higher norm is searched as a maximum.
_FLOAT_NOISE = 1e-9


def _cost_kind(task: Task) -> int:
    """Other norms are searched as the nearest of 1, 2 and the maximum."""
    objective = task.problem.objective
    if objective.power is None or objective.power > _HIGHEST_SUMMED_POWER:
        return jitted.LARGEST
    return jitted.MEAN if objective.over_time else jitted.PEAK if objective.power < 1.5 else jitted.PEAK_OF_SQUARES


class WalkSearch:
    """What all runs for one task share. Times are in typical gaps, and weights make a plain tour cost about 1."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.partitioner = Partitioner(task)
        self.kind = _cost_kind(task)
        self.draw = self.partitioner.draw
        paths = self.partitioner.paths
        pace = self.partitioner.pace
        size = len(task.problem.map.nodes)
        watched = task.problem.watched
        self.grain = max(1, round(ANNEALING.finest_pause * pace))
        distance = paths.matrix.astype(float) / pace
        near = np.argsort(distance + distance.T, axis=1, kind="stable")[:, : ANNEALING.near_nodes].copy()
        longest_pause = math.ceil(ANNEALING.longest_pause * pace / self.grain)
        self.scaled_map = jitted.ScaledMap(distance, paths.next_nodes(), near, self.grain / pace, longest_pause)
        self.weight = np.zeros(size)
        self.deadline = np.full(size, math.inf)
        self.weight[watched] = self.partitioner.weights
        self.deadline[watched] = self.partitioner.deadlines / pace
        order = {jitted.LARGEST: math.inf, jitted.PEAK_OF_SQUARES: 2}.get(self.kind, 1)
        self.weight /= np.linalg.norm(self.weight, order) or 1
        self.best_score = math.inf

    def _windows(self, aim: float) -> Array:
        """The gap that each node should keep to, if the cost is to be `aim`."""
        with np.errstate(divide="ignore"):
            by_cost = aim / self.weight if self.kind == jitted.LARGEST else math.inf
        return np.asarray(np.maximum(np.minimum(by_cost, self.deadline), ANNEALING.shortest_window))

    def _draw_aim(self) -> float:
        """The cost that a run aims at. It is loose until the deadlines are met."""
        if 0 < self.best_score < jitted.LATENESS:
            return self.best_score * self.draw.choice(ANNEALING.aims)
        if self.task.problem.map.has_deadlines:
            return 2 ** self.draw.uniform(0, ANNEALING.most_doublings)
        return ANNEALING.first_aim

    def draw_goal(self, plan: Plan) -> jitted.Goal:
        """What a run from this plan is to minimise, with a randomly drawn aim."""
        stiffness = ANNEALING.stiffness * sum(len(route.stops) for route in plan.routes)
        if 0 < self.best_score < math.inf:
            stiffness /= self.best_score
        urgency = 1 / self._windows(self._draw_aim())
        peak_share = self.draw.uniform(*ANNEALING.peak_shares)
        return jitted.Goal(self.kind, self.weight, self.deadline, urgency, np.ones(len(urgency)), stiffness, peak_share)

    def _visit_rates(self) -> Array:
        """How often each node should be visited."""
        rates = 1 / self._windows(self._draw_aim())
        if self.kind == jitted.LARGEST:
            return rates
        return np.asarray(np.maximum(rates, np.sqrt(self.weight / (self.weight.max() or 1))))

    def _draw_teams(self, rates: Array) -> list[Team]:
        """A random partition, improved for these rates of visits."""
        problem = self.task.problem
        partitioner = self.partitioner
        draw = self.draw
        one_team = draw.random() < STARTS.one_team
        teams = partitioner.random_teams(most_teams=1) if one_team else partitioner.random_teams()
        summed = self.kind != jitted.LARGEST
        if summed and problem.map.has_deadlines:
            summed = draw.random() >= STARTS.by_deadlines
        # A long walk serves unequal nodes better than a tour does, so their differences may count for less here.
        power = min(1, draw.uniform(*STARTS.urgency_powers))
        urgency = (self.weight if summed else rates)[problem.watched] ** power
        if urgency.any():
            urgency = urgency / urgency.max() / partitioner.pace
        partitioner.improve(teams, urgency, summed)
        return partitioner.teams_on_map(teams)

    def _layered_laps(self, tour: list[int], laps: int, rates: Array) -> list[int]:
        """Laps that take in each node only as often as it needs. Nodes that are close in the tour share their laps."""
        wanted = np.minimum(1, rates[tour] / (rates[tour].max() or 1) * self.draw.uniform(*STARTS.extra_visits))
        visits = np.maximum(np.ceil(wanted * laps - _FLOAT_NOISE), 1)
        phases = np.linspace(0, 1, len(tour), endpoint=False) * self.draw.choice(STARTS.phase_spreads)
        visits_so_far = np.floor((np.arange(laps + 1)[:, None] / laps + phases) * visits + _FLOAT_NOISE)
        due = np.diff(visits_so_far, axis=0) > 0  # By lap and place.
        return [tour[place] for place in np.nonzero(due)[1]]

    def draw_plan(self, tours: Sequence[Team] = ()) -> Plan:
        """A first plan: some laps of these tours, or of new ones."""
        draw = self.draw
        rates = self._visit_rates()
        paths = self.partitioner.paths
        teams = [(list(tour), crew) for tour, crew in tours or self._draw_teams(rates)]
        joint = self.kind in (jitted.PEAK, jitted.PEAK_OF_SQUARES) or draw.random() < STARTS.joint
        paces = [sum(map(paths.distance, tour, tour[1:] + tour[:1])) / crew for tour, crew in teams]
        slowest_laps = draw.choice(STARTS.laps)
        layered = draw.random() < STARTS.layered
        routes = []
        if joint and max(paces):  # The faster teams need more laps, and together these should not be too many.
            stops_per_slowest_lap = sum(
                len(tour) * max(paces) / pace for (tour, _), pace in zip(teams, paces, strict=True) if pace
            )
            most_laps = round(max(STARTS.laps) * len(self.partitioner.tour) / stops_per_slowest_lap)
            slowest_laps = max(1, min(slowest_laps, most_laps))
        for (tour, crew), pace in zip(teams, paces, strict=True):
            laps = round(slowest_laps * max(paces) / pace) if joint and pace else draw.choice(STARTS.laps)
            laps = max(1, min(laps, STARTS.most_stops // len(self.partitioner.tour)))
            while math.gcd(laps, crew) > 1:  # Otherwise some agents would walk side by side.
                laps += draw.choice([-1, 1])
            stops = self._layered_laps(tour, laps, rates) if layered else tour * laps
            walk = np.array(paths.closed_walk(stops))
            routes.append(Route(walk, np.zeros_like(walk), crew, draw.random()))
        return Plan(tuple(routes), joint, tuple(teams))

    def draw_cooling(self, plan: Plan, effort: float, drifting: bool) -> CoolingSchedule:
        """Random settings for a run from this plan. `effort` scales its length, and a `drifting` run is hotter."""
        draw = self.draw
        coldest, hottest = ANNEALING.drifting_temperatures if drifting else ANNEALING.temperatures
        temperature = math.exp(draw.uniform(math.log(coldest), math.log(hottest)))
        size = max(len(self.partitioner.tour), ANNEALING.fewest_bursts)
        return CoolingSchedule(
            bursts=math.ceil(ANNEALING.bursts_per_node * effort * size),
            temperature=temperature,
            final_temperature=temperature / ANNEALING.cooling,
            length_penalty=float(draw.choice(ANNEALING.length_penalties)),
            learning=draw.choice(ANNEALING.learning),
            largest_change=ANNEALING.largest_change * max(route.crew for route in plan.routes),
            usual_change=ANNEALING.usual_change,
            moves=_MOVES_AND_PAUSES if draw.random() < ANNEALING.pausing else _MOVES,
            settling=ANNEALING.settling if drifting else 0.0,
        )
