"""The report on a patrol: the verdict, the map, the timetable, the margins, the bound, and a player."""

import math
from fractions import Fraction
from functools import partial
from html import escape

from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._api.evaluate import Evaluation, evaluate
from patrolcheck._api.timetable import Timetable
from patrolcheck._text.clocks import cost_in_words
from patrolcheck._text.display import Summary, as_html, percent, words
from patrolcheck._text.timetables import round_tables
from patrolcheck.formats.tables.results import table_text
from patrolcheck.pictures.bounds import draw_bound
from patrolcheck.pictures.curves import plot_idleness
from patrolcheck.pictures.gaps import peak_of
from patrolcheck.pictures.lower_bound import ShownBound
from patrolcheck.pictures.margins import MOST_BARS, plot_margins
from patrolcheck.pictures.page import data_link, figure_html, page_html
from patrolcheck.pictures.player import player_html
from patrolcheck.pictures.timeline import plot_timeline
from patrolcheck.pictures.walks import plot_map

_MOST_STOPS = 300  # In one table of the page. The CSV file has them all.
_MOST_ROWS_OF_CSV = 60_000
_MOST_DEADLINES = 200

_REASONS = {
    "moats": "Rings are drawn round nodes and groups of nodes. Agents have too little time to keep crossing them all.",
    "traffic": "Each node offers a prize for being kept visited, and the agents cannot collect enough of them.",
    "shortest-tour": "One agent must make a tour of all nodes, and no tour is shorter.",
    "two-agent-cyclic": "Two agents do best on one shared tour or on two tours, and none of those is shorter.",
    "counting": "Agents have too little time to leave so many nodes along even their shortest edges.",
    "dead-zones": "An exhaustive search of the orders of visits, with any waits, leaves no other way.",
    "dead-sums": "An exhaustive search of the orders of visits and the waits leaves no other way.",
    "dead-states": "An exhaustive search on a grid of time leaves no other way.",
    "finite-horizon": "A SAT solver shows that on a grid of time no other way lasts.",
    "forced-neglect": "Every patrol that meets the deadlines gives up some node.",
}


def _team_in_words(count: int) -> str:
    return "1 agent" if count == 1 else f"{count} agents"


def _cost_sentence(patrol: Strategy | Schedule, result: Evaluation, objective: Objective) -> str:
    if result.cost == math.inf:
        neglected = len(result._gaps.neglected)
        return f"{neglected} of the {len(patrol.map.nodes)} nodes {'is' if neglected == 1 else 'are'} never visited."
    cost = cost_in_words(patrol.map, objective, result.cost)
    return f"No node waits longer than {cost}." if objective.kind == "max" else f"The cost is {cost} ({objective})."


def _verdict(patrol: Strategy | Schedule, result: Evaluation, objective: Objective) -> str:
    team = len(patrol.agents)
    due = len(result.slack)
    missed = sum(row.slack < 0 for row in result.slack)
    if not due:
        return f"{_team_in_words(team)}, on a map with no deadlines. {_cost_sentence(patrol, result, objective)}"
    kept = f"misses {missed} of the {due} deadlines" if missed else "meets every deadline"
    return f"With {_team_in_words(team)}, this patrol {kept}. {_cost_sentence(patrol, result, objective)}"


def _bound_in_words(patrol: Strategy | Schedule, result: Evaluation, bound: ShownBound) -> str:
    team = len(patrol.agents)
    problem = bound.problem
    if bound.of_a_fleet:
        least = problem.agents + 1 if bound.proofs else 1
        grid = "" if bound.grid is None else f", if agents leave only at multiples of {words(bound.grid)}"
        if least == team:
            return f"No smaller fleet can meet them{grid}."
        return f"At least {least} are needed{grid}; it is open whether fewer than {team} will do."
    if bound.cost == 0:
        return "No lower bound above 0 is known." if result.cost != 0 else ""
    rivals = f"patrol of {_team_in_words(team)}"
    if problem.map.has_deadlines:
        rivals += " that meets the deadlines"
    if result.cost == bound.cost:
        return f"No {rivals} does better."
    floor = f"No {rivals} costs less than {cost_in_words(problem.map, problem.objective, bound.cost)} in the long run"
    if result.cost < bound.cost:
        return f"{floor}; this log is too short to show that."
    if result.cost == math.inf:
        return f"{floor}."
    return f"{floor}, so the optimality gap is {percent(float(result.cost) / float(bound.cost) - 1)}."


def _timetable_section(schedule: Schedule, result: Evaluation) -> str:
    table = Timetable(schedule, result)
    unit = "hours, minutes and seconds" if schedule.map.time_unit else "the map's own unit"
    if sum(len(each.stops) * len(each.head_starts) for each in table._rounds) <= _MOST_ROWS_OF_CSV:
        link = data_link("text/csv", table_text(table.rows).encode())
        more = f'<a id="csv" download="timetable.csv" href="{link}">Save every agent’s own times as CSV</a>.'
    else:
        more = "<code>patrolcheck timetable --csv</code> gives every agent’s own times."
    tables = as_html(round_tables(schedule, table._rounds), _MOST_STOPS)
    return f"<p>Times are in {unit}, from the start of the patrol. {more}</p>{tables}"


def _margins_section(patrol: Strategy | Schedule, result: Evaluation) -> str:
    if not result.slack:
        return "<p>The map has no deadlines.</p>" + as_html(result._margins.brief())
    height = 1.7 + 0.2 * min(len(result.slack), MOST_BARS)
    picture = figure_html(
        "Each deadline, beside its node's worst idleness", partial(plot_margins, patrol=patrol), height
    )
    return picture + as_html(result._margins.brief(), _MOST_DEADLINES)


def _bound_section(bound_text: str, bound: ShownBound, drawn: ShownBound | None) -> str:
    argument = bound.proofs[-1].argument if bound.proofs else None  # The last is the one for continuous time.
    reason = f" The argument is <code>{argument}</code>. {_REASONS[argument]}" if argument else ""
    text = f"<p>{escape(bound_text.replace('meet them', 'meet the deadlines'))}{reason}</p>"
    if drawn is None or drawn.drawable_proof is None:
        return text
    proof = drawn.drawable_proof
    if proof.argument != argument:
        text += f"<p>It has no picture, so here is the bound from <code>{proof.argument}</code>. "
        text += f"{_REASONS[proof.argument]}</p>"
    return text + figure_html("The evidence for the bound, on the map", partial(draw_bound, bound=drawn), 5.6)


def _all_figures(patrol: Strategy | Schedule, result: Evaluation, objective: Objective) -> Summary:
    map = patrol.map
    facts = result._facts()
    del facts["worst_idleness"]  # The map shows it.
    size = {"nodes": len(map.nodes), "edges": len(map.edges), "agents": len(patrol.agents), "departures": len(patrol)}
    return {"map": map.name, **size, "objective": str(objective), **facts}


def patrol_report(
    patrol: Strategy | Schedule,
    objective: Objective,
    step: Fraction | None = None,
    more: Summary | None = None,
    bound: ShownBound | str = "No bound was asked for.",
    drawn: ShownBound | None = None,
) -> str:
    """`bound` may be the reason why there is none. `drawn` is the bound whose evidence gets a picture."""
    result = evaluate(patrol.map, patrol, objective=objective, margins=isinstance(patrol, Schedule))
    peak = peak_of(result._gaps, objective)
    bound_text = "" if isinstance(bound, str) else _bound_in_words(patrol, result, bound)
    verdict = _verdict(patrol, result, objective)
    of_a_fleet = isinstance(bound, ShownBound) and bound.of_a_fleet
    sections = {
        "Timetable": _timetable_section(patrol, result) if isinstance(patrol, Schedule) else "",
        "Margins": _margins_section(patrol, result),
        "Bound": f"<p>{escape(bound)}</p>" if isinstance(bound, str) else _bound_section(bound_text, bound, drawn),
        "Over time": figure_html("Agents against nodes", partial(plot_timeline, patrol=patrol, objective=objective))
        + figure_html(
            "The objective over time", partial(plot_idleness, patrol=patrol, step=step, objective=objective), 3.6
        ),
        "All figures": as_html(_all_figures(patrol, result, objective) | (more or {})),
    }
    anchors = {name: name.lower().replace(" ", "-") for name, text in sections.items() if text}
    links = " ".join(f'<a href="#{anchor}">{name}</a>' for name, anchor in (anchors | {"Player": "player"}).items())
    site = patrol.map.name or f"{len(patrol.map.nodes):,} nodes"
    # A fleet's bound speaks of the deadlines, so it follows the first sentence, which names them.
    headline = verdict.replace(". ", f". {bound_text} ", 1) if of_a_fleet else f"{verdict} {bound_text}"
    return page_html(
        f"A patrol of {site}",
        headline.strip(),
        result.meets_deadlines and (of_a_fleet or result.cost != math.inf),
        f"<nav>{links}</nav>",
        figure_html("The patrol on its map", partial(plot_map, subject=patrol, objective=objective), 5.6),
        *(f'<h2 id="{anchor}">{name}</h2>{sections[name]}' for name, anchor in anchors.items()),
        player_html(patrol, peak.instant if peak else None),
    )
