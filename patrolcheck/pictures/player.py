"""The player of a report: its data and its markup. player.js moves it."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from impl.evaluation.evaluate import gaps_of
from impl.evaluation.idleness import strategy_gaps
from impl.evaluation.rounds import rounds_of
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.model.time_units import SECONDS
from patrolcheck._text.clocks import clock, clock_places
from patrolcheck.pictures.canvas import MOST_NAMED, is_dense, roads_of
from patrolcheck.pictures.gaps import longest_finite_gap, times_around
from patrolcheck.pictures.page import read_asset
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.style import COLOURS, IDLENESS
from patrolcheck.pictures.timeline import Stretch, stretch_of

_PLAYED_ROWS = 20_000
_MOST_LISTED = 60
_LISTED_IDLEST = 20


def _motion(stretch: Stretch) -> dict[str, Any]:
    """Each agent's stops and each node's gaps. The gaps are the evaluator's own, so the player agrees with it."""
    log, begin, end, origin = stretch
    gaps = strategy_gaps(log, origin + end)
    rows = stretch.rows()

    def times(ticks: Any, rate: int, shift: int = 0) -> Any:
        return ((ticks + (shift - int(origin * rate))) / rate).astype(float)

    since, until = (times(ticks, gaps.rate, gaps.origin) for ticks in (gaps.begin, gaps.end))
    idle: list[list[list[float]]] = [[] for _ in log.map.nodes]
    for gap in np.flatnonzero(until >= float(begin)).tolist():
        idle[gaps.node[gap]].append([since[gap], until[gap]])
    stops: list[list[list[float]]] = [[] for _ in log.agents]
    arrivals = times(log.time[rows] - log.dwell[rows], log.rate)
    departures = times(log.time[rows], log.rate)
    for row, arrive, leave in zip(rows, arrivals, departures, strict=True):
        stops[log.agent[row]].append([arrive, leave, int(log.node[row])])
    return {"stops": stops, "gaps": idle, "begin": float(begin), "end": float(end)}


def _roads(stretch: Stretch) -> list[list[int]]:
    """The pairs of nodes to join by a line. On a dense map, only those that some agent travels between."""
    log = stretch.log
    if not is_dense(log.map):
        return list(roads_of(log.map).tolist())
    previous = log.links[0]
    rows = stretch.rows()
    rows = rows[previous[rows] >= 0]
    hops = np.column_stack([log.node[previous[rows]], log.node[rows]])
    return list(np.unique(np.sort(hops), axis=0).tolist())


def _stretch_to_play(patrol: Strategy | Schedule, peak: Fraction | None) -> tuple[Stretch, str]:
    """The stretch to play, and a sentence that says which it is."""
    if isinstance(patrol, Strategy):
        what = "The whole log." if len(patrol) <= _PLAYED_ROWS else f"The {_PLAYED_ROWS:,} departures around the peak."
        return Stretch(patrol, *times_around(patrol, peak, _PLAYED_ROWS)), what
    wanted = max(2 * patrol.period, *(patrol.moment(round.length) for round in rounds_of(patrol)))
    span = min(wanted, patrol.period * Fraction(_PLAYED_ROWS, len(patrol) + 1))
    begin = peak - span / 2 if peak is not None and peak > span else Fraction(0)
    what = "The stretch of the schedule around its peak." if begin else "The schedule from time 0, as in the timetable."
    return stretch_of(patrol, begin, begin + span), what


def player_html(patrol: Strategy | Schedule, peak: Fraction | None) -> str:
    stretch, what = _stretch_to_play(patrol, peak)
    map = patrol.map
    gaps = gaps_of(patrol)
    size = len(map.nodes)
    top = longest_finite_gap(gaps)
    roads = _roads(stretch)
    pace = 2 * float(np.median([float(map.edges.get((u, v), map.min_edge)) for u, v in roads] or [1]))
    data = _motion(stretch) | {
        "pace": pace,
        "nodes": map.nodes,
        "places": positions(map).round(4).tolist(),
        "edges": roads,
        "agents": patrol.agents,
        "colours": COLOURS,
        "scale": IDLENESS,
        "top": top,
        "neglected": gaps.neglected,
        "deadlines": [None if deadline is None else float(deadline) for deadline in map.deadlines],
        "seconds": float(SECONDS[map.time_unit]) if map.time_unit else None,
        "decimals": clock_places(map),
        "named": size <= MOST_NAMED,
        "listed": size if size <= _MOST_LISTED else _LISTED_IDLEST,
        "peak": float(peak) if peak is not None and stretch.begin <= peak <= stretch.end else None,
    }
    listed = f"All {size} nodes" if size <= _MOST_LISTED else f"The {_LISTED_IDLEST} idlest of {size:,} nodes"
    deadline_heading = "<th>deadline</th>" if map.has_deadlines else ""
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f"""<h2 id="player">Play the patrol</h2>
<p>{what} Idleness is shown just before the chosen time.</p>
<div class="controls"><button id="play" type="button">Play</button>
<button id="peak" type="button">Go to the peak</button>
<label>Time <input id="time" type="range" step="any"></label><output id="clock"></output>
<label class="pace">Speed <select id="pace"><option value="0.25">slow</option><option value="1" selected>normal</option>
<option value="8">fast</option></select></label></div>
<div class="player"><div class="board"><svg id="map" role="img" aria-label="The map, with the agents on it"></svg>
<p class="scale">idleness {clock(map, Fraction(0))}
<span style="background: linear-gradient(to right, {", ".join(IDLENESS)})"></span> {clock(map, top)}</p></div>
<div class="table" tabindex="0"><table id="idleness"><caption>{listed}</caption>
<tr><th>node</th><th>idleness</th>{deadline_heading}</tr></table></div></div>
<script id="data" type="application/json">{embedded}</script><script>{read_asset("player.js")}</script>"""
