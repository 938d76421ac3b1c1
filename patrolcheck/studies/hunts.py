"""One hunt for each of many seeds, on the shared runner."""

from collections.abc import Sequence

from patrolcheck._api.hunt import hunt, load_claim
from patrolcheck._runtime.user_files import bundle_sources, unbundled_sources
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.counterexamples import counterexample_files
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.results import Files, as_text_files, failed_tasks, files_in_folder, save_results
from patrolcheck.studies.runner import Runner, StudyTask
from properties.catalogue import KNOWN

_HUNT_GRACE = 120  # Seconds that a hunt gets on top of twice its time limit, before it is killed.


def _overall_verdict(verdicts: set[str]) -> str:
    if "refuted" in verdicts:
        return "refuted"
    return "unrefuted" if verdicts == {"unrefuted"} else "unknown"


def hunt_seed(claim: Summary, seed: int, time_limit: float, worst: bool) -> Summary:
    with unbundled_sources(claim) as name:
        verdict = hunt(name, seed=seed, time_limit=time_limit, worst=worst)
    case = verdict.case
    files = as_text_files(counterexample_files(case)) if case else {}
    return {"row": plain({"seed": seed, **verdict.summary(), "seconds": verdict.seconds}), "files": files}


def hunt_seeds(
    claim: str, seeds: Sequence[int], time_limit: float, out: PathLike, runner: Runner, worst: bool = False
) -> Summary:
    """Counterexamples go to `out`/seed-N."""
    id = load_claim(claim).id
    arguments = {"claim": bundle_sources(claim), "time_limit": time_limit, "worst": worst}
    timeout = 2 * time_limit + _HUNT_GRACE
    tasks = [StudyTask(hunt_seed, {**arguments, "seed": seed}, timeout, claim not in KNOWN) for seed in seeds]
    records = runner.run(tasks, out, [f"seed-{seed}/{name}" for seed in seeds for name in COUNTEREXAMPLE_FILES])
    results = [record["result"] for record in records if "result" in record]
    files: Files = {}
    for result in results:
        files |= files_in_folder(f"seed-{result['row']['seed']}", result["files"])
    keys = ["seed", "verdict", "cases", "met_premise", "undecided", "closest", "seconds"]
    if worst:
        keys.append("worst_ratio")
    rows = [{key: result["row"].get(key) for key in keys} for result in results]
    verdict = _overall_verdict({row["verdict"] for row in rows})
    failed = failed_tasks([f"seed {seed}" for seed in seeds], records)
    return save_results(out, files, {"id": id, "verdict": verdict, "seeds": rows, "failed": failed})
