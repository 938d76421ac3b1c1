"""Record a release: `python -m tests.promises.record COMMIT`, from the top of the repository.

The commit's own code is run. It writes its samples to `tests/frozen/COMMIT/`, unless they are there already. Its public
surface, and what it reads from each shape and sample, go to `releases/COMMIT/`. After adding a shape or a run, record
each release again.

`python -m tests.promises.record --unreleased` records what the working tree reads from the samples that no release has
opened, such as those of a new format.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_UNPACKED = ["impl", "verify", "properties", "patrolcheck", "tests/frozen"]


def _save(path, facts):
    """One line for each fact, so that a change is easy to review."""
    lines = (f"{json.dumps(key)}: {json.dumps(facts[key], sort_keys=True)}" for key in sorted(facts))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record_the_code_here(release):
    import patrolcheck
    from tests.promises import command_surface, readings, samples
    from tests.promises.python_surface import python_surface
    from tests.promises.running import FROZEN, RELEASES, beside_the_inputs

    if not Path(patrolcheck.__file__).resolve().is_relative_to(Path.cwd()):
        sys.exit(f"this would record {patrolcheck.__file__}, which is not the code of {release}")
    if not (FROZEN / release).exists():
        samples.freeze(FROZEN / release)
    samples.list_new_files()
    _save(RELEASES / release / "shapes.json", readings.readable_shapes())
    known_sets = {release, *os.listdir("tests/frozen")}  # Its own samples, and the formats that it knew.
    its_own = [name for name in readings.samples() if name.partition("/")[0] in known_sets]
    _save(RELEASES / release / "samples.json", {name: readings.read_sample(name) for name in its_own})
    with beside_the_inputs():
        facts = command_surface.quick_surface() | python_surface()
        _save(RELEASES / release / "surface.json", facts | command_surface.run_surface([command_surface.DEMO]))


def record_unreleased_samples():
    """A sample that is recorded already keeps its reading, so that this cannot excuse a change."""
    from tests.promises import readings, samples
    from tests.promises.running import UNRELEASED_SAMPLES, recorded, releases, unreleased_samples

    samples.list_new_files()
    released = {name for release in releases() for name in recorded(release, "samples")}
    known = unreleased_samples()
    unreleased = [name for name in readings.samples() if name not in released]
    _save(UNRELEASED_SAMPLES, {name: known.get(name) or readings.read_sample(name) for name in unreleased})


def record(commit):
    def git(*words):
        done = subprocess.run(["git", *words], cwd=ROOT, stdout=subprocess.PIPE)
        return done.stdout if done.returncode == 0 else sys.exit(f"{commit} is not a commit of patrolcheck")

    release = git("rev-parse", "--verify", "--quiet", f"{commit}^{{commit}}").decode()[:7]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], cwd=folder, input=git("archive", release, *_UNPACKED), check=True)
        code = f"from tests.promises.record import record_the_code_here; record_the_code_here({release!r})"
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT)])}
        return subprocess.run([sys.executable, "-c", code], cwd=folder, env=environment).returncode


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(record_unreleased_samples() if sys.argv[1] == "--unreleased" else record(sys.argv[1]))
