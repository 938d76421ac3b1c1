"""The commands that draw and report."""

from argparse import Namespace
from pathlib import Path

from matplotlib.axes import Axes

from impl.errors import InputError
from impl.numeric.exact import positive
from patrolcheck import plots
from patrolcheck._api import check
from patrolcheck._api.replay import shown_case
from patrolcheck.cli.common import CommandResult, ShowProgress, check_outputs, map_from, note, progress
from patrolcheck.cli.main import FINE
from patrolcheck.cli.shown_patrols import bound_of, is_certificate, seconds_from, shown_patrol_from
from patrolcheck.formats.safe_io.writing import write_text
from patrolcheck.pictures.bounds import draw_bound
from patrolcheck.pictures.claim_reports import counterexample_report, ledger_report
from patrolcheck.pictures.lower_bound import ShownBound, drawable
from patrolcheck.pictures.report import patrol_report
from patrolcheck.pictures.style import figure_of, format_of, new_axes, save


def _is_counterexample(path: str) -> bool:
    return Path(path).is_dir() and not is_certificate(path)


def _plot_patrol(axes: Axes, kind: str, arguments: Namespace) -> None:
    shown = shown_patrol_from(arguments)
    seconds = seconds_from(arguments)
    if kind == "map":
        plots.plot_map(axes, shown.patrol, shown.objective)
    elif kind == "timeline":
        plots.plot_timeline(axes, shown.patrol, shown.objective)
    elif kind == "idleness":
        plots.plot_idleness(axes, shown.patrol, arguments.step, shown.objective)
    elif kind == "margins":
        plots.plot_margins(axes, shown.patrol)
    else:
        draw_bound(axes, drawable(bound_of(shown, seconds), seconds))


def plot(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out")
    format_of(arguments.out)
    kind = arguments.kind or ("counterexample" if _is_counterexample(arguments.map) else "map")
    axes = new_axes(8, 5 if kind in ("idleness", "margins") else 6)
    with progress("drawing"):
        if kind == "counterexample":
            verdict = shown_case(arguments.map, arguments.claim)
            found = verdict.counterexample or verdict.worst
            if found is None:
                raise InputError(f"{arguments.map}: there is nothing to mark: {verdict.rests_on}")
            plots.plot_counterexample(axes, found)
        elif kind == "bound" and is_certificate(arguments.map):
            plots.plot_bound(axes, arguments.map, seconds_from(arguments))
        elif kind == "map" and not (arguments.patrol or is_certificate(arguments.map)):
            plots.plot_map(axes, map_from(arguments).map)
        else:
            _plot_patrol(axes, kind, arguments)
        save(figure_of(axes), arguments.out)
    return {"kind": kind, "out": arguments.out}, FINE


def _patrol_page(arguments: Namespace, update: ShowProgress) -> str:
    step = None if arguments.step is None else positive(arguments.step, "--step")
    seconds = seconds_from(arguments)
    shown = shown_patrol_from(arguments, with_bound=not arguments.no_bound)
    if arguments.no_bound:
        return patrol_report(shown.patrol, shown.objective, step)
    update("looking for a lower bound")
    try:
        bound: ShownBound = bound_of(shown, seconds)
    except InputError as error:  # The log is faster than its map. Its own figures still hold.
        reason = f"no bound is shown, since none would hold for this log: {error}"
        note(reason)
        return patrol_report(shown.patrol, shown.objective, step, bound=reason[0].upper() + reason[1:])
    drawn = drawable(bound, seconds)
    update("drawing")
    return patrol_report(shown.patrol, shown.objective, step, bound=bound, drawn=drawn)


def report(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out")
    has_one_subject = arguments.ledger != bool(arguments.map)
    if not has_one_subject:
        raise InputError("give a map and a patrol, or the folder of a certificate or a counterexample, or --ledger")
    with progress("writing the report") as update:
        if arguments.ledger:
            page = ledger_report(check.check(progress=update))
        elif _is_counterexample(arguments.map):
            page = counterexample_report(shown_case(arguments.map, arguments.claim))
        else:
            page = _patrol_page(arguments, update)
        write_text(arguments.out, page)
    return {"out": arguments.out}, FINE
