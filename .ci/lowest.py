"""Print each requirement of pyproject.toml pinned to the lowest version that it allows, for `pip install -r`.

The requirements are those of the build, of the package, and of its `test` extra.
"""

import re
import sys
import tomllib
from pathlib import Path


def pinned(requirement: str) -> str:
    """Turn `name>=floor` into `name==floor`."""
    parts = re.fullmatch(r"([\w.\[\],-]+)>=([\w.]+)", requirement)
    if parts is None:
        sys.exit(f"pyproject.toml: write {requirement!r} as name>=version, so that its lowest version can be tested")
    return "==".join(parts.groups())


if __name__ == "__main__":
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    for group in (
        settings["build-system"]["requires"],
        project["dependencies"],
        project["optional-dependencies"]["test"],
    ):
        print(*map(pinned, group), sep="\n")
