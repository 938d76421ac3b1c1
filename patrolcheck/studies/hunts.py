"""One hunt for each of many seeds, on the shared runner."""

import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from patrolcheck.checking import hunt, load_claim
from patrolcheck.display import Summary, plain
from patrolcheck.formats.counterexamples import counterexample_files
from patrolcheck.formats.files import PathLike
from patrolcheck.studies.results import as_text_files, failures, write_text_files
from patrolcheck.studies.runner import Job, Runner


def hunt_seed(claim: str, sources: dict[str, str], seed: int, time_limit: float) -> Summary:
    with tempfile.TemporaryDirectory() as folder:
        write_text_files(folder, sources)
        verdict = hunt(str(Path(folder, claim)) if sources else claim, seed=seed, time_limit=time_limit)
    files = as_text_files(counterexample_files(verdict.counterexample)) if verdict.counterexample else {}
    return {"row": plain({"seed": seed, **verdict.summary(), "seconds": verdict.seconds}), "files": files}


def _sources(file: Path) -> dict[str, str]:
    """A user's claim travels with the modules that it imported from its own folder, so that editing one is seen."""
    folder = file.resolve().parent
    paths = {
        Path(path).resolve()
        for module in list(sys.modules.values())
        if isinstance(path := getattr(module, "__file__", None), str)
    }
    own = [path for path in paths if path.suffix == ".py" and path.is_relative_to(folder) and path.is_file()]
    ours = {"impl", "verify", "properties", "patrolcheck", "site-packages"}
    return {
        str(p.relative_to(folder)): p.read_text(encoding="utf-8")
        for p in sorted(own)
        if not ours & set(p.relative_to(folder).parts)
    }


def hunt_seeds(claim: str, seeds: Sequence[int], time_limit: float, out: PathLike, runner: Runner) -> Summary:
    """Counterexamples go to `out`/seed-N."""
    id, (file, _, name) = load_claim(claim).id, claim.rpartition(":")
    named = (
        {"claim": f"{Path(file).name}:{name}", "sources": _sources(Path(file))}
        if file
        else {"claim": claim, "sources": {}}
    )
    records = runner.run(
        [Job(hunt_seed, {**named, "seed": seed, "time_limit": time_limit}, 2 * time_limit + 120) for seed in seeds], out
    )
    results = [record["result"] for record in records if "result" in record]
    for result in results:
        write_text_files(Path(out, f"seed-{result['row']['seed']}"), result["files"])
    rows = [
        {key: result["row"][key] for key in ("seed", "verdict", "cases", "met_premise", "closest", "seconds")}
        for result in results
    ]
    verdict = next((v for v in ("refuted", "unrefuted") if any(row["verdict"] == v for row in rows)), "unknown")
    return {
        "id": id,
        "verdict": verdict,
        "seeds": rows,
        "failed": failures([f"seed {seed}" for seed in seeds], records),
    }
