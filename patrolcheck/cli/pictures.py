"""The commands that draw and report."""

from argparse import Namespace
from pathlib import Path

from impl.errors import InputError
from impl.exact import positive
from impl.schedule import Schedule
from impl.strategy import Strategy
from patrolcheck import checking, plots
from patrolcheck.cli.common import Result, check_outputs, map_from, objective_from, patrol_from, progress
from patrolcheck.cli.main import FINE
from patrolcheck.formats.writing import write_text
from patrolcheck.pictures import report as reports
from patrolcheck.pictures.style import figure_of, format_of, new_axes, save
from patrolcheck.replaying import shown_case


def _patrol(arguments: Namespace) -> Strategy | Schedule:
    if not arguments.patrol:
        raise InputError("name a log or a schedule after the map, or give a counterexample's folder")
    return patrol_from(arguments, map_from(arguments).map)


def plot(arguments: Namespace) -> Result:
    check_outputs(arguments, "out")
    format_of(arguments.out)
    kind, axes = arguments.kind or ("counterexample" if Path(arguments.map).is_dir() else "map"), new_axes()
    with progress("drawing"):
        if kind == "counterexample":
            verdict = shown_case(arguments.map, arguments.claim)
            if (found := verdict.counterexample or verdict.worst) is None:
                raise InputError(f"{arguments.map}: there is nothing to mark: {verdict.rests_on}")
            plots.plot_counterexample(axes, found)
        elif kind == "map":
            plots.plot_map(axes, _patrol(arguments) if arguments.patrol else map_from(arguments).map)
        elif kind == "timeline":
            plots.plot_timeline(axes, _patrol(arguments))
        else:
            plots.plot_idleness(axes, _patrol(arguments), arguments.step, objective_from(arguments))
        save(figure_of(axes), arguments.out)
    return {"kind": kind, "out": arguments.out}, FINE


def report(arguments: Namespace) -> Result:
    check_outputs(arguments, "out")
    if arguments.ledger == bool(arguments.map):
        raise InputError("give a map and a patrol, or a counterexample's folder, or --ledger")
    with progress("writing the report") as update:
        if arguments.ledger:
            page = reports.ledger_report(checking.check(progress=update))
        elif Path(arguments.map).is_dir():
            page = reports.counterexample_report(shown_case(arguments.map, arguments.claim))
        else:
            step = None if arguments.step is None else positive(arguments.step, "--step")
            page = reports.patrol_report(_patrol(arguments), objective_from(arguments), step)
        write_text(arguments.out, page)
    return {"out": arguments.out}, FINE
