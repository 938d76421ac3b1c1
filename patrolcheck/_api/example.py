"""`example`: the maps that ship with patrolcheck."""

from pathlib import Path
from typing import TYPE_CHECKING

from impl.errors import InputError, quoted

if TYPE_CHECKING:
    pass

_EXAMPLES = Path(__file__).parents[1] / "examples"


def example(name: str) -> Path:
    """The file of a map that ships with patrolcheck. On the command line, write `example:NAME`."""
    known = {path.stem: path for path in sorted(_EXAMPLES.glob("*.*"))}
    if name not in known:
        raise InputError(f"there is no example {quoted(name)}: try {', '.join(known)}")
    return known[name]
