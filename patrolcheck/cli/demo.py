"""The whole pipeline on the example maps. It is what `make run` does."""

from argparse import Namespace
from pathlib import Path

from impl.problem import MAX
from patrolcheck import checking, patrolling, solving
from patrolcheck.cli.common import Result, check_outputs, progress
from patrolcheck.cli.main import FINE, NEGATIVE
from patrolcheck.display import Summary, markdown_table, words
from patrolcheck.formats.files import write_text
from patrolcheck.inputs import read_map
from patrolcheck.pictures.report import patrol_report

_AGENTS, _DAY, _STEP = 3, 86_400, 2


def demo(arguments: Namespace) -> Result:
    check_outputs(arguments, (), ("out",))
    out, campus = Path(arguments.out), read_map("example:campus")
    with progress("simulating a day on the campus") as update:
        log = patrolling.simulate(campus, _AGENTS, _DAY)
        discrete, recurrent = patrolling.discretize(campus, log, _STEP), patrolling.recur(campus, log, _STEP)
        for name, patrol in (
            ("log.csv", log),
            ("discrete.csv", discrete.strategy),
            ("schedule.json", recurrent.schedule),
        ):
            patrolling.write(patrol, out / name)
        update("checking the paper's claims")
        ledger = checking.check(out=out, progress=update)
        update("solving")
        best = solving.solve(campus, _AGENTS, epsilon=0, time_limit=30, certificate=out / "certificate")
        if best.interrupted:
            raise KeyboardInterrupt
        certified = solving.certify(out / "certificate").valid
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
    write_text(
        out / "summary.md",
        f"# Maximum idleness on the example campus\n\nRebuilt by `make run`.\n\n{markdown_table(stages)}",
    )
    shown = recurrent.schedule if best.schedule is None else best.schedule
    write_text(out / "report.html", patrol_report(shown, MAX, more={"status": best.status, "stages": stages}))
    if not arguments.json:
        stages.append({"stage": "report", "cost": None, "result": f"open {out / 'report.html'}"})
    summary = {"summary": str(out / "summary.md"), "report": str(out / "report.html"), "stages": stages}
    return summary, FINE if ledger.as_expected and discrete.within_bound and certified else NEGATIVE
