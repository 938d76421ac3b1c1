"""The best times for a cycle of moves, from Z3, and the schedule that they make."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule, handover_cycles
from verify.continuous.cycles import Cycle
from verify.portfolio.board import Task

_Z3_EFFORT = 3_000_000  # In Z3's own count of work, which repeats from run to run. It is about a second.
_MOST_STOPS = 20_000  # In a schedule that must repeat its cycle to come back to the grid.

Times = dict[str, Fraction]  # The period and each stop's departure, by the names of their variables.


class Stop(NamedTuple):
    """Where a `move` ends. It follows the stop `before`, which was so many `periods` earlier."""

    move: int
    node: int
    before: int
    periods: int
    travel: int
    period_number: int  # In which period the walk's first agent makes it.

    @staticmethod
    def _variable(move: int) -> str:
        return f"t{move}"

    @property
    def departure(self) -> str:
        return self._variable(self.move)

    @property
    def previous_departure(self) -> str:
        return self._variable(self.before)

    @property
    def arrival(self) -> str:
        return f"(+ {self.previous_departure} {self.travel} (* (- {self.periods}) period))"


class Walks:
    """A cycle as closed walks on the map, in a unit that divides all travel times: the grid's step, if there is one."""

    def __init__(self, task: Task, nodes: Sequence[int], cycle: Cycle) -> None:
        self.map = task.problem.map
        self.on_grid = task.epsilon is None
        self.unit = task.step if self.on_grid else Fraction(1, self.map.rate)
        self.paths = Paths.in_steps(self.map, self.unit)
        self.parked: list[int] = []
        self.walks: list[tuple[list[Stop], int]] = []  # Each with its number of agents.
        for crew in handover_cycles(cycle.handover):
            order = {agent: number for number, agent in enumerate(crew)}
            moves = sorted((order[move.agent], at, move) for at, move in enumerate(cycle.moves) if move.agent in order)
            if all(move.source == move.target for _, _, move in moves):
                self.parked += [nodes[cycle.places[crew[0]]]] * len(crew)
                continue
            number, at, move = moves[-1]
            a_round_earlier = (number - len(crew), at, move)
            stops = []
            for (earlier, before, _), (number, at, move) in pairwise([a_round_earlier, *moves]):
                travel = self.paths.distance(nodes[move.source], nodes[move.target])
                stops.append(Stop(at, nodes[move.target], before, number - earlier, travel, number))
            self.walks.append((stops, len(crew)))
        self.stops = sorted(stop for stops, _ in self.walks for stop in stops)

    def best_times(self, rules: Iterable[str], least: str, unknowns: Sequence[str] = ()) -> Times | None:
        """The values that keep the rules, and make `cost` or `period` least. None if Z3 finds none in time."""
        import z3

        names = ["cost", "period", *(stop.departure for stop in self.stops)]
        facts = [f"(>= {stop.departure} {stop.arrival})" for stop in self.stops]
        facts += [f"(= {self.stops[0].departure} 0)", "(>= cost 0)", *rules]
        context = z3.Context()
        solver = z3.Optimize(ctx=context)
        solver.set(rlimit=_Z3_EFFORT)
        declarations = "".join(f"(declare-const {name} Real)" for name in (*names, *unknowns))
        solver.from_string(f"{declarations}(assert (and {' '.join(facts)}))(minimize {least})")
        if solver.check() != z3.sat:
            return None
        model = solver.model()
        return {name: model.eval(z3.Real(name, context), True).as_fraction() for name in names}

    def without_waits(self) -> Times:
        """For one agent, no times are better."""
        times = [Fraction(time) for time in accumulate(stop.travel for stop in self.stops)]
        return {"period": times[-1]} | {stop.departure: time for stop, time in zip(self.stops, times, strict=True)}

    def _departures(self, stops: list[Stop], times: Times) -> Iterator[tuple[int, Fraction]]:
        """From every node on the way, too."""
        for stop, following in pairwise([*stops, stops[0]]):
            time = times[stop.departure] + stop.period_number * times["period"]
            for node, after in pairwise([*self.paths.route(stop.node, following.node), following.node]):
                yield node, time
                time += self.paths.length(node, after)

    def schedule(self, times: Times) -> Schedule | None:
        """On a grid, the cycle is repeated until it takes whole steps, and all times are rounded down.

        That keeps every limit on a difference of times that is itself whole.
        """
        period = times["period"]
        repeats = period.denominator if self.on_grid else 1
        if repeats * len(self.stops) > _MOST_STOPS:
            return None
        loops = [Loop([node], [], 1) for node in self.parked]
        for stops, agents in self.walks:
            departures = list(self._departures(stops, times))
            crews = math.gcd(repeats, agents)
            for crew in range(crews):
                shifts = [(crew + turn * agents) * period for turn in range(repeats // crews)]
                moments = [time + shift for shift in shifts for _, time in departures]
                moments = [self.unit * (math.floor(moment) if self.on_grid else moment) for moment in moments]
                loops.append(Loop([node for node, _ in departures] * len(shifts), moments, agents // crews))
        return Schedule.from_loops(self.map, period * repeats * self.unit, loops)


def real(number: Fraction) -> str:
    """A number of at least 0, for Z3."""
    return f"(/ {number.numerator} {number.denominator})"
