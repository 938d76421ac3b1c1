"""One HTML file that works offline: the verdict, then the figures, then a player."""

import json
from base64 import b64encode
from collections.abc import Callable
from fractions import Fraction
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from impl.idleness import strategy_gaps
from impl.problem import Objective
from impl.schedule import Schedule, unroll
from impl.strategy import Strategy
from patrolcheck.checking import Ledger, Verdict
from patrolcheck.display import Summary, as_html, html_table, words
from patrolcheck.evaluating import evaluate
from patrolcheck.explanations import explanation, patrol_of
from patrolcheck.pictures.curves import plot_counterexample, plot_idleness
from patrolcheck.pictures.style import COLOURS, figure_of, new_axes, positions, rendered
from patrolcheck.pictures.timeline import plot_timeline, steady_from, window
from patrolcheck.pictures.walks import plot_map
from properties.model import Case

_PLAYED_ROWS = 20_000


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _figure(description: str, draw: Callable[..., None], *arguments: Any) -> str:
    draw(axes := new_axes(), *arguments)
    picture = b64encode(rendered(figure_of(axes), "png")).decode()
    return f'<figure><img alt="{escape(description)}" src="data:image/png;base64,{picture}"></figure>'


def _page(title: str, verdict: str, good: bool, *parts: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{_asset('report.css')}</style></head><body><main><h1>{escape(title)}</h1>"
        f'<p class="verdict {"good" if good else "bad"}">{escape(verdict)}</p>{"".join(parts)}</main></body></html>\n'
    )


def _player_data(strategy: Strategy, begin: Fraction, end: Fraction, origin: Fraction) -> dict[str, Any]:
    """Times are counted from `origin`. Idleness is read off the evaluator's own gaps."""
    gaps, map = strategy_gaps(strategy, end), strategy.map

    def clock(ticks: Any, rate: int, shift: int = 0) -> Any:
        return ((ticks + (shift - int(origin * rate))) / rate).astype(float)

    arrive, leave = clock(strategy.time - strategy.dwell, strategy.rate), clock(strategy.time, strategy.rate)
    since, until = (clock(ticks, gaps.rate, gaps.origin) for ticks in (gaps.begin, gaps.end))
    low, high = float(begin - origin), float(end - origin)
    idle: list[list[list[float]]] = [[] for _ in map.nodes]
    for gap in np.flatnonzero(until >= low).tolist():
        idle[gaps.node[gap]].append([since[gap], until[gap]])
    stops = []
    for agent in range(len(strategy.agents)):
        rows = np.flatnonzero(strategy.agent == agent)
        rows = rows[max(int(np.searchsorted(leave[rows], low)) - 1, 0) : np.searchsorted(arrive[rows], high) + 1]
        stops.append([[arrive[row], leave[row], int(strategy.node[row])] for row in rows])
    return {
        "nodes": map.nodes,
        "places": positions(map).round(4).tolist(),
        "edges": sorted({(min(edge), max(edge)) for edge in map.edges}),
        "agents": strategy.agents,
        "colours": COLOURS,
        "stops": stops,
        "gaps": idle,
        "begin": low,
        "end": high,
        "pace": 2 * float(np.median([float(time) for time in map.edges.values()])),
    }


def _player(patrol: Strategy | Schedule, peak: Fraction | None) -> str:
    if isinstance(patrol, Schedule):
        origin = steady_from(patrol)
        span = patrol.period * min(Fraction(2), Fraction(_PLAYED_ROWS, len(patrol) + 1))
        data = _player_data(unroll(patrol, origin + span), origin, origin + span, origin)
        what = "The steady state, from the start of a period."
    else:
        data = _player_data(patrol, *window(patrol, peak, _PLAYED_ROWS), Fraction(0))
        what = "The whole log." if len(patrol) <= _PLAYED_ROWS else f"The {_PLAYED_ROWS:,} departures around the peak."
    data["peak"] = None if peak is None or not data["begin"] <= peak <= data["end"] else float(peak)
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f"""<h2>Play the patrol</h2>
<p>{what} Idleness is shown just before the chosen time; darker nodes are idler.</p>
<div class="controls"><button id="play" type="button">Play</button>
<button id="peak" type="button">Go to the peak</button>
<label>Time <input id="time" type="range" step="any"></label><output id="clock"></output></div>
<div class="player"><svg id="map" role="img" aria-label="The map, with the agents on it"></svg>
<div class="table" tabindex="0"><table id="idleness"><tr><th>node</th><th>idleness</th></tr></table></div></div>
<script id="data" type="application/json">{embedded}</script><script>{_asset("player.js")}</script>"""


def patrol_report(
    patrol: Strategy | Schedule, objective: Objective, step: Fraction | None = None, more: Summary | None = None
) -> str:
    result, kind = (
        evaluate(patrol.map, patrol, objective=objective),
        "schedule" if isinstance(patrol, Schedule) else "log",
    )
    missed = len(result.deadline_violations)
    deadlines = (
        f" It misses deadlines {missed} times." if missed else " It meets every deadline." * patrol.map.has_deadlines
    )
    facts = {"agents": len(patrol.agents), "departures": len(patrol), **result.summary(), **(more or {})}
    del facts["worst_idleness"]  # The map shows it.
    return _page(
        f"A patrol {kind}",
        f"This {kind} costs {words(result.cost)} for the objective {objective}.{deadlines}",
        not missed and not isinstance(result.cost, float),
        as_html(facts),
        "<h2>Figures</h2>",
        _figure("The map, with each agent's walk and each node's worst idleness", plot_map, patrol),
        _figure("Agents against nodes over time", plot_timeline, patrol),
        _figure("Idleness over time", plot_idleness, patrol, step, objective),
        _player(patrol, result.peak_time),
    )


def counterexample_report(verdict: Verdict) -> str:
    found = verdict.counterexample or verdict.worst
    title = f"A {'case of' if found and not found.outcome.refutes else 'counterexample to'} {verdict.claim.id}"
    if found is None:
        return _page(title, f"{verdict.verdict.capitalize()}: {verdict.rests_on}.", False)
    patrol = found.value.run.strategy if isinstance(found.value, Case) else patrol_of(found)
    return _page(
        title,
        f"{verdict.verdict.capitalize()}: {verdict.rests_on}. {verdict.claim.statement and 'The claim was: '}"
        f"{verdict.claim.statement or found.outcome.story}",
        False,
        _figure("The patrol, with the instant of the violation", plot_counterexample, found),
        as_html(explanation(found)),
        "" if patrol is None else _player(patrol, found.outcome.instant),
    )


def ledger_report(ledger: Ledger) -> str:
    tally = ledger._tally()
    parts = [
        html_table(
            [
                {"claim": each.claim.id, "verdict": each.verdict, "expected": each.claim.expected}
                for each in ledger.verdicts
            ]
        )
    ]
    for each, facts in zip(ledger.verdicts, ledger.sections().values(), strict=False):
        parts += [f"<h2>{escape(each.claim.id)}</h2>", as_html(facts)]
        if each.counterexample:
            parts.append(_figure(f"The witness against {each.claim.id}", plot_counterexample, each.counterexample))
    verdict = (
        f"{tally}. {'Every verdict is as expected.' if ledger.as_expected else 'Some verdicts are not as expected.'}"
    )
    return _page("The claims of arXiv 2509.11640", verdict, ledger.as_expected, *parts)
