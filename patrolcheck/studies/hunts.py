"""One hunt for each of many seeds, on the shared runner."""

from collections.abc import Sequence

from patrolcheck._api.hunt import hunt, load_claim
from patrolcheck._runtime.user_files import bundle_sources, unbundled_sources
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.counterexamples import counterexample_files
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.results import Files, as_text_files, failures, in_folder, publish
from patrolcheck.studies.runner import Job, Runner


def hunt_seed(claim: Summary, seed: int, time_limit: float, worst: bool) -> Summary:
    with unbundled_sources(claim) as name:
        verdict = hunt(name, seed=seed, time_limit=time_limit, worst=worst)
    case = verdict.counterexample or verdict.worst
    files = as_text_files(counterexample_files(case)) if case else {}
    return {"row": plain({"seed": seed, **verdict.summary(), "seconds": verdict.seconds}), "files": files}


def hunt_seeds(
    claim: str, seeds: Sequence[int], time_limit: float, out: PathLike, runner: Runner, worst: bool = False
) -> Summary:
    """Counterexamples go to `out`/seed-N."""
    id = load_claim(claim).id
    task = {"claim": bundle_sources(claim), "time_limit": time_limit, "worst": worst}
    jobs = [Job(hunt_seed, {**task, "seed": seed}, 2 * time_limit + 120) for seed in seeds]
    records = runner.run(jobs, out, [f"seed-{seed}/{name}" for seed in seeds for name in COUNTEREXAMPLE_FILES])
    results = [record["result"] for record in records if "result" in record]
    files: Files = {}
    for result in results:
        files |= in_folder(f"seed-{result['row']['seed']}", result["files"])
    keys = ("seed", "verdict", "cases", "met_premise", "closest", "seconds", *["worst_ratio"] * worst)
    rows = [{key: result["row"].get(key) for key in keys} for result in results]
    verdict = next((v for v in ("refuted", "unrefuted") if any(row["verdict"] == v for row in rows)), "unknown")
    failed = failures([f"seed {seed}" for seed in seeds], records)
    return publish(out, files, {"id": id, "verdict": verdict, "seeds": rows, "failed": failed})
