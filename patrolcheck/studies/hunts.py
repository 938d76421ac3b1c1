"""One hunt for each of many seeds, on the shared runner."""

from collections.abc import Sequence
from pathlib import Path

from patrolcheck.checking import hunt, load_claim
from patrolcheck.display import Summary, plain
from patrolcheck.formats.counterexamples import counterexample_files
from patrolcheck.formats.files import PathLike
from patrolcheck.studies.results import as_text_files, failures, write_text_files
from patrolcheck.studies.runner import Job, Runner
from patrolcheck.user_files import restored, sources_of


def hunt_seed(claim: str, sources: dict[str, str], home: str, seed: int, time_limit: float, worst: bool) -> Summary:
    with restored(sources, home) as folder:
        verdict = hunt(str(folder / claim) if sources else claim, seed=seed, time_limit=time_limit, worst=worst)
    case = verdict.counterexample or verdict.worst
    files = as_text_files(counterexample_files(case)) if case else {}
    return {"row": plain({"seed": seed, **verdict.summary(), "seconds": verdict.seconds}), "files": files}


def hunt_seeds(
    claim: str, seeds: Sequence[int], time_limit: float, out: PathLike, runner: Runner, worst: bool = False
) -> Summary:
    """Counterexamples go to `out`/seed-N."""
    id, (file, _, name) = load_claim(claim).id, claim.rpartition(":")
    task = {"claim": claim, "sources": {}, "home": "", "time_limit": time_limit, "worst": worst}
    if file:
        task |= {
            "claim": f"{Path(file).name}:{name}",
            "sources": sources_of(file),
            "home": str(Path(file).resolve().parent),
        }
    records = runner.run([Job(hunt_seed, {**task, "seed": seed}, 2 * time_limit + 120) for seed in seeds], out)
    results = [record["result"] for record in records if "result" in record]
    for result in results:
        write_text_files(Path(out, f"seed-{result['row']['seed']}"), result["files"])
    keys = ("seed", "verdict", "cases", "met_premise", "closest", "seconds", *["worst_ratio"] * worst)
    rows = [{key: result["row"].get(key) for key in keys} for result in results]
    verdict = next((v for v in ("refuted", "unrefuted") if any(row["verdict"] == v for row in rows)), "unknown")
    return {
        "id": id,
        "verdict": verdict,
        "seeds": rows,
        "failed": failures([f"seed {seed}" for seed in seeds], records),
    }
