"""The whole pipeline on the example maps. It is what `make run` does."""

from argparse import Namespace
from pathlib import Path

from impl.model.problem import MAX
from patrolcheck._api import certify, check, recur, simulate, solve
from patrolcheck._api import discretize as discretize_api
from patrolcheck._api.read_map import read_map
from patrolcheck._text.display import Summary, markdown_table, words
from patrolcheck._text.ledger import verdict_counts
from patrolcheck.cli.common import CommandResult, progress
from patrolcheck.cli.main import FINE, NEGATIVE
from patrolcheck.formats.patrols.schedules import schedule_bytes
from patrolcheck.formats.patrols.strategies import strategy_chunks
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, write_folder
from patrolcheck.pictures.lower_bound import bound_in
from patrolcheck.pictures.report import patrol_report

_AGENTS = 3
_DAY = 86_400  # Seconds.
_STEP = 2


def demo(arguments: Namespace) -> CommandResult:
    out = Path(arguments.out)
    campus = read_map("example:campus")
    check_folder(out, ["log.csv", "discrete.csv", "schedule.json", "report.html", "summary.md"])
    check_folder(out / "certificate", CERTIFICATE_FILES)
    with progress("checking the paper's claims") as update:
        ledger = check.check(out=out, progress=update)
        update("simulating a day on the campus")
        log = simulate.simulate(campus, _AGENTS, _DAY)
        discrete = discretize_api.discretize(campus, log, _STEP)
        recurrent = recur.recur(campus, log, _STEP)
        update("solving")
        best = solve.solve(campus, _AGENTS, epsilon=0, time_limit=30, certificate=out / "certificate")
        if best.interrupted:
            raise KeyboardInterrupt
        certified = certify.certify(out / "certificate").valid
    counts = verdict_counts(ledger.verdicts)
    stages: list[Summary] = [
        {
            "stage": "simulate",
            "cost": discrete.original_cost,
            "result": f"{len(log)} departures of {_AGENTS} agents in a day",
        },
        {
            "stage": "discretize",
            "cost": discrete.cost,
            "result": f"step {_STEP}, within the bound: {words(discrete.within_bound)}",
        },
        {
            "stage": "recur",
            "cost": recurrent.cost,
            "result": f"{recurrent.closure} closure, period {words(recurrent.period)}, within the bound: "
            f"{words(recurrent.within_bound)}",
        },
        {"stage": "check", "cost": None, "result": f"{counts}; as expected: {words(ledger.as_expected)}"},
        {
            "stage": "solve",
            "cost": best.cost,
            "result": f"{best.status} by {best.proof}; certificate re-checked: {words(certified)}",
        },
    ]
    shown = recurrent.schedule if best.schedule is None else best.schedule
    page = patrol_report(shown, MAX, None, {"status": best.status, "stages": stages}, bound_in(best), bound_in(best))
    heading = "# Maximum idleness on the example campus\n\nRebuilt by `make run`.\n\n"
    files = {
        "log.csv": b"".join(strategy_chunks(log)),
        "discrete.csv": b"".join(strategy_chunks(discrete.strategy)),
        "schedule.json": schedule_bytes(recurrent.schedule),
        "report.html": page.encode(),
        "summary.md": (heading + markdown_table(stages)).encode(),
    }
    write_folder(out, files)
    if not arguments.json:
        stages.append({"stage": "report", "cost": None, "result": f"open {out / 'report.html'}"})
    summary = {"summary": str(out / "summary.md"), "report": str(out / "report.html"), "stages": stages}
    all_is_well = ledger.as_expected and discrete.within_bound and certified
    return summary, FINE if all_is_well else NEGATIVE
