"""What the symbols of `bound-dead-zones` stand for: a real schedule's stops, and a proof as its checker reads it."""

import math
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from impl.model.schedule import unroll
from impl.numeric.arrays import Array
from properties.claim import Case
from verify.bounds.proof import Proof
from verify.continuous.zones import check
from verify.proofs.reading import Run

_MOST_ZONES = 60  # With every order of the agents.
_STOPS = 12  # That the premises are tried on, from the opening on.


class _Zone(NamedTuple):
    places: tuple[int, ...]
    limits: tuple[tuple[int, ...], ...]  # By node and agent.
    row: int | None = None  # In the proof's list.
    link: int = -1  # The row that the proof names for it.


class _Stop(NamedTuple):
    came: Fraction
    left: Fraction | float
    agent: int
    node: int


def _zone(places: Array, limits: Array, **more: int) -> _Zone:
    return _Zone(tuple(places.tolist()), tuple(map(tuple, limits.tolist())), **more)


def _lies_within(zone: _Zone, wider: _Zone) -> bool:
    return zone.places == wider.places and bool((np.array(zone.limits) <= np.array(wider.limits)).all())


def _stops(case: Case, nodes: tuple[int, ...], unit: Fraction, until: Fraction) -> list[_Stop]:
    schedule = case.schedule
    log = unroll(schedule, until)
    parked = {schedule.agents[agent] for agent in schedule.parked}
    return sorted(
        _Stop(
            (time - dwell) / unit,
            math.inf if agent in parked else time / unit,
            log.agents.index(agent),
            nodes.index(node),
        )
        for (time, dwell, _, agent), node in zip(log, log.node.tolist(), strict=True)
        if node in nodes and time - dwell <= until
    )


def _zone_symbols(rules: check.Zones, start: _Zone) -> tuple[dict[str, Any], list[_Zone]]:
    size, agents = rules.zones.shape[1:]
    orders = {
        _zone(places[list(order)], limits[:, list(order)], row=row): order
        for row, (places, limits) in enumerate(zip(rules.places, rules.zones, strict=True))
        for order in permutations(range(agents))
    }

    @cache
    def after(zone: _Zone, mover: int, target: int) -> _Zone:
        places, limits = rules.after_moves(np.array([zone.places]), np.array([zone.limits]), mover, np.array([target]))
        return _zone(places[0], limits[0], link=int(rules.links[zone.row, target, orders[zone][mover]]))

    def is_lost(zone: _Zone, v: int) -> bool:
        return v not in zone.places and bool((zone.limits[v] < rules.travel[list(zone.places), v]).all())

    def is_named_and_free(zone: _Zone, v: int) -> bool:
        return v not in zone.places and min(zone.limits[v]) < check.INFINITY

    symbols = {
        "place_in": lambda zone, a: zone.places[a],
        "has_limit": lambda zone, v, a: zone.limits[v][a] < check.INFINITY,
        "limit": lambda zone, v, a: zone.limits[v][a],
        "tightest": lambda zone, a: min(range(size), key=lambda v: zone.limits[v][a]),
        "after": after,
        "is_listed": orders.__contains__,
        "rank": lambda zone: int(rules.ranks[zone.row]),
        "link": cache(lambda zone: next((z for z in orders if z.row == zone.link and _lies_within(zone, z)), zone)),
        "free_node": lambda zone: max(range(size), key=lambda v: is_named_and_free(zone, v)),
        "lost_node": lambda zone: max(range(size), key=lambda v: is_lost(zone, v)),
        "first_zone": start,
        "trip": lambda here, there: int(rules.travel[here, there]),
        "farthest": rules.farthest.tolist().__getitem__,
        "window_of": rules.windows.tolist().__getitem__,
        "anchor": rules.anchor,
        "alone": agents == 1,
    }
    return symbols, list(orders)


def _start(rules: check.Zones, links: Array, firsts: list[_Stop], keepers: set[int]) -> _Zone:
    """The checker's start for these first stops, with the agents put back in their own order."""
    order = sorted(range(len(firsts)), key=lambda agent: (firsts[agent].node, agent in keepers))
    places, zones = rules.starts()
    row = places.tolist().index([firsts[agent].node for agent in order])
    back = np.argsort(order)
    return _zone(places[row][back], zones[row][:, back], link=int(links[row]))


def run_of_zones(case: Case, proof: Proof) -> Run | None:
    evidence, agents = proof.evidence, case.problem.agents
    if len(evidence.ranks) * math.factorial(agents) > _MOST_ZONES:
        return None
    rules = check.Zones(case.problem, evidence)
    unit = evidence.tick / evidence.radix
    settled = max(evidence.windows) + 1
    period = case.schedule.period
    stops = _stops(case, evidence.nodes, unit, 3 * settled * unit + (2 * agents + 2) * period)
    anchor_stop = next((n for n, stop in enumerate(stops) if stop.node == rules.anchor and stop.left > settled), None)
    if anchor_stop is None:
        return None
    opening = max(stops[anchor_stop].came, settled)
    lasting = [n for n, stop in enumerate(stops) if stop.left >= opening]
    firsts = [next((n for n in lasting if stops[n].agent == agent), anchor_stop) for agent in range(agents)]

    def is_seen(k: int, n: int) -> bool:
        first = firsts[stops[n].agent]
        return n < k or n <= first or stops[first].agent != stops[n].agent

    @cache
    def last_stop(k: int, v: int) -> int:
        seen = (n for n, stop in enumerate(stops) if stop.node == v and is_seen(k, n))
        return max(seen, key=lambda n: (stops[n].left, is_seen(0, n)), default=0)

    nodes = range(len(evidence.nodes))
    keepers = {stops[last].agent for last in (last_stop(0, v) for v in nodes) if stops[last].left > opening}
    symbols, zones = _zone_symbols(rules, _start(rules, evidence.start_links, [stops[n] for n in firsts], keepers))
    symbols |= {
        "is_stop": range(len(stops)).__contains__,
        "never_ends": lambda n: stops[n].left == math.inf,
        "who": lambda n: stops[n].agent,
        "on": lambda n: stops[n].node,
        "came": lambda n: stops[n].came,
        "left": lambda n: stops[n].left,
        "settled": settled,
        "opening": opening,
        "anchor_stop": anchor_stop,
        "first_stop": firsts.__getitem__,
        "last_stop": last_stop,
    }
    early = (agents + 1) * period / unit
    ranges: dict[str, Any] = {
        **dict.fromkeys(("n", "m", "k"), range(max(anchor_stop - 2, 0), anchor_stop + _STOPS)),
        **dict.fromkeys(("v", "here", "there"), nodes),
        **dict.fromkeys(("a", "b"), range(agents)),
        "zone": zones,
        "some_stop": range(len(stops)),
        "x": [0, *(stop.left for stop in stops if stop.left <= early)],
    }
    return Run(symbols, ranges)
