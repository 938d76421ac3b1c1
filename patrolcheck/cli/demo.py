"""The whole pipeline on the example maps. It is what `make run` does."""

from argparse import Namespace
from pathlib import Path

from impl.model.problem import MAX
from patrolcheck import certifying, checking, patrolling, solving
from patrolcheck.bounding import bound_in
from patrolcheck.cli.common import Result, progress
from patrolcheck.cli.main import FINE, NEGATIVE
from patrolcheck.display import Summary, markdown_table, words
from patrolcheck.formats.folders import check_folder, write_folder
from patrolcheck.formats.names import CERTIFICATE_FILES
from patrolcheck.formats.schedules import schedule_bytes
from patrolcheck.formats.strategies import strategy_chunks
from patrolcheck.inputs import read_map
from patrolcheck.pictures.report import patrol_report

_AGENTS, _DAY, _STEP = 3, 86_400, 2


def demo(arguments: Namespace) -> Result:
    out, campus = Path(arguments.out), read_map("example:campus")
    check_folder(out, ["log.csv", "discrete.csv", "schedule.json", "report.html", "summary.md"])
    check_folder(out / "certificate", CERTIFICATE_FILES)
    with progress("checking the paper's claims") as update:
        ledger = checking.check(out=out, progress=update)
        update("simulating a day on the campus")
        log = patrolling.simulate(campus, _AGENTS, _DAY)
        discrete, recurrent = patrolling.discretize(campus, log, _STEP), patrolling.recur(campus, log, _STEP)
        update("solving")
        best = solving.solve(campus, _AGENTS, epsilon=0, time_limit=30, certificate=out / "certificate")
        if best.interrupted:
            raise KeyboardInterrupt
        certified = certifying.certify(out / "certificate").valid
    tally = ledger._tally()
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
        {"stage": "check", "cost": None, "result": f"{tally}; as expected: {words(ledger.as_expected)}"},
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
    return summary, FINE if ledger.as_expected and discrete.within_bound and certified else NEGATIVE
