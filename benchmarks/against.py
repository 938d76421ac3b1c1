"""Time `solve` in the working tree against another commit, on the cases with known answers. It only prints."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from contextlib import contextmanager
from pathlib import Path

from benchmarks.against_case import questions
from benchmarks.common import geometric_mean

ROOT = Path(__file__).parent.parent
WARM_UP = (0, 15, 17, 19)  # Cases of `mid` that make Numba compile its loops.


def unpack(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"git cannot unpack {commit!r}: name a commit of this repository")
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)


@contextmanager
def solver_in(checkout):
    """A function from a case's kind and number to its time and answer. One process serves all its calls."""
    command = [sys.executable, "-P", str(ROOT / "benchmarks" / "against_case.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(checkout)}, **pipes) as process:

        def solve(kind, number):
            print(kind, number, file=process.stdin, flush=True)
            return json.loads(process.stdout.readline() or sys.exit(f"{checkout} failed on {kind} case {number}"))

        for number in WARM_UP:
            solve("mid", number)
        yield solve


def best_times(solvers, kind, number, repeats):
    """The solvers take turns, so that both meet the same noise."""
    rounds = [[solve(kind, number) for solve in solvers] for _ in range(repeats)]
    answers = {run["answer"] for runs in rounds for run in runs}
    if len(answers) > 1:
        sys.exit(f"the answers to {kind} case {number} differ: {sorted(answers)}")
    return [min(run["seconds"] for run in runs) for runs in zip(*rounds, strict=True)]


def main():
    listed = questions()
    parser = ArgumentParser(prog="python -m benchmarks.against", description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--kinds", nargs="+", choices=listed, default=list(listed))
    parser.add_argument("--repeats", type=int, default=2, help="runs of each case, of which the fastest counts")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be 1 or more")
    with tempfile.TemporaryDirectory() as folder:
        unpack(arguments.commit, folder)
        with solver_in(ROOT) as here, solver_in(folder) as there:
            for kind in arguments.kinds:
                count = len(listed[kind])
                times = [best_times((here, there), kind, number, arguments.repeats) for number in range(count)]
                ours, theirs = map(statistics.median, zip(*times, strict=True))
                ratio = geometric_mean(our_time / their_time for our_time, their_time in times)
                print(
                    f"{count} {kind}: median {ours:.2f} s here and {theirs:.2f} s at {arguments.commit}; "
                    f"time here ÷ time there is {ratio:.2f} in the geometric mean",
                    flush=True,
                )


if __name__ == "__main__":
    main()
