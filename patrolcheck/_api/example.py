"""`example`: the maps that ship with patrolcheck."""

from pathlib import Path

from impl.errors import InputError, quoted
from patrolcheck._runtime.arguments import checks_arguments

_EXAMPLES = Path(__file__).parents[1] / "examples"


@checks_arguments
def example(name: str) -> Path:
    """Find a map that ships with patrolcheck. Wherever a map is expected, "example:NAME" does the same.

    Args:
        name: "depot" (five nodes, with deadlines and importances), "campus" (a network of roads) or "site" (a sheet of
            waypoints with deadlines).

    Returns:
        The path of its file.

    Raises:
        InputError: If there is no example of that name.
    """
    known = {path.stem: path for path in sorted(_EXAMPLES.glob("*.*"))}
    if name not in known:
        raise InputError(f"there is no example {quoted(name)}: try {', '.join(known)}")
    return known[name]
