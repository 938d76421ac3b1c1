"""Run the command line in this process. Like all that makes a record, this works with every release."""

import io
import json
import shutil
import tempfile
import warnings
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from patrolcheck.cli.main import main

HERE = Path(__file__).resolve().parent
INPUTS, FROZEN, RELEASES = HERE / "inputs", HERE.parent / "frozen", HERE / "releases"
UNRELEASED_SAMPLES = HERE / "unreleased_samples.json"


def command(line):
    """The exit code, and the object that --json prints."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
        code = main([*line.split(), "--json"])
    return code, json.loads(out.getvalue())


@contextmanager
def beside_the_inputs():
    """Work in a temporary copy of `inputs/`, with warnings off."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
        with chdir(folder):
            yield Path(folder)


def releases():
    return sorted(folder.name for folder in RELEASES.iterdir())


def recorded(release, name):
    return json.loads((RELEASES / release / f"{name}.json").read_text(encoding="utf-8"))


def unreleased_samples():
    """The first reading of each sample that no release has opened."""
    return json.loads(UNRELEASED_SAMPLES.read_text(encoding="utf-8"))
