"""The commands by which a release writes its frozen samples, and the checksums that keep them as written."""

import hashlib
import shutil

from tests.promises.running import FROZEN, beside_the_inputs, command

CHECKSUMS = FROZEN / "SHA256SUMS"

_YARD = "maps/yard.json"
_FIRST, _SECOND = "format-1", "format-2"  # Copies of their certificates, whose maps call for each argument.

# Folders of results, which a later release must take for its own when the command is run again.
LONG_RUNS = {
    "atlas": "atlas maps --agents 1 2 --jobs 1",
    "bench": f"bench {_YARD} --planner sebs --agents 1 --seeds 2 --jobs 1",
    "check": "check --claim table-epsilon",
    "study": f"study {_YARD} --agents 2 --steps 1 --duration 60 --jobs 1",
    "sweep": "sweep --max-nodes 3 --weighted 1 --agents 2 --jobs 1",
}

_CERTIFICATES = {
    "counting": f"{_FIRST}/counting/map.json --agents 2 --objective average --epsilon 20",
    "dead-states": f"{_FIRST}/dead-states/map.json --agents 2 --objective norm:2 --step 1 --engine search",
    "dead-zones": f"{_YARD} --agents 2 --epsilon 0 --engine heuristics,continuous",
    "dead-sums": f"{_YARD} --agents 1 --objective average --engine heuristics,continuous",
    "finite-horizon": f"{_FIRST}/finite-horizon/map.json --agents 2 --objective norm:2 --step 1 --engine cadical",
    "forced-neglect": f"{_FIRST}/forced-neglect/map.json --agents 1 --step 1 --engine search",
    "shortest-tour": f"{_FIRST}/shortest-tour/map.json --agents 1 --engine bounds,heuristics",
    "one-way": f"{_SECOND}/moats-shifted/map.json --agents 3 --engine bounds --time-limit 5",
    "traffic": f"{_SECOND}/traffic-sum/map.json --agents 1 --objective time-average --engine bounds --time-limit 5",
    "two-agents": f"{_YARD} --agents 2 --engine bounds",
    "infeasible": "far.json --agents 1",
    "zero-cost": f"{_YARD} --agents 4",
    "fleet": "urgent.json --fewest-agents",
    "epsilon": f"{_YARD} --agents 3 --epsilon 0.01",
}
_COUNTEREXAMPLES = {
    "paper": "table-epsilon",
    "planner-starves": "mine.py:starves",
    "planner-illegal": "mine.py:legal",
    "planner-not-optimal": "mine.py:optimal",
    "own-schedule": "mine.py:short_period",
    "own-log": "mine.py:short_log",
}
_COMMANDS = [
    f"convert {_YARD} --out out/map.json",
    f"convert {_YARD} --out out/map.graphml",
    f"simulate {_YARD} --agents 2 --duration 24 --gamma 0.2 --out out/strategy.csv",
    f"discretize {_YARD} out/strategy.csv --step 2 --out out/discrete.csv",
    f"solve {_YARD} --agents 3 --step 1 --jobs 1 --out out/schedule.json",
    f"convert {_YARD} round.json --to routes --out out/routes",
    f"timetable {_YARD} out/schedule.json --csv out/tables/timetable.csv",
    *(f"solve {rest} --jobs 1 --certificate out/certificates/{name}" for name, rest in _CERTIFICATES.items()),
    *(f"hunt {claim} --out out/counterexamples/{name}" for name, claim in _COUNTEREXAMPLES.items()),
    *(f"{line} --out out/{name}" for name, line in LONG_RUNS.items()),
]


def freeze(target):
    """What a release cannot do is left out, and so are saved tasks, which serve only the source that made them."""
    with beside_the_inputs() as folder:
        for version in (_FIRST, _SECOND):
            shutil.copytree(FROZEN / version / "certificates", version)
        for line in _COMMANDS:
            if error := command(line)[1].get("error"):
                print(f"not written: {line}: {error}")
        shutil.copytree(folder / "out", target, ignore=shutil.ignore_patterns(".patrolcheck-tasks"))


def checksums():
    paths = sorted(path for path in FROZEN.glob("*/**/*") if path.is_file())
    return {path.relative_to(FROZEN).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def listed_checksums():
    lines = CHECKSUMS.read_text(encoding="utf-8").splitlines() if CHECKSUMS.exists() else []
    return {name: checksum for checksum, name in (line.split("  ") for line in lines)}


def list_new_files():
    """A file that is listed already keeps its checksum, so that this cannot excuse an edit."""
    every = checksums() | listed_checksums()
    CHECKSUMS.write_text("".join(f"{every[name]}  {name}\n" for name in sorted(every)), encoding="utf-8")
