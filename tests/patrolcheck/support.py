"""Running Python in a user's own folder."""

import os
import subprocess
import sys
from pathlib import Path


def python(folder, *words, **variables):
    command = [sys.executable, *words]
    return subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True)


def write(folder, files):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)
