"""The errors that bad input raises."""

from collections.abc import Sequence
from types import UnionType

_LONGEST_QUOTE = 60  # Characters.


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the way out.

    It is a `ValueError`. The command line prints its message and exits with code 2.
    """


class RowError(InputError):
    """A fault in one row of a patrol. A reader turns `row`, counted from 0, into a line of its file."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row = row
        self.cause = cause

    def __str__(self) -> str:
        return f"row {self.row + 1}: {self.cause}"


def quoted(value: object) -> str:
    """A user's value, short enough for a message and with control characters escaped."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(text)


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names in quotes, and a count of the rest."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def require_kind(name: str, value: object, classes: type | UnionType | tuple[type, ...], words: str) -> None:
    """Raises `InputError` unless the argument `name` is of one of the `classes`, which `words` describe."""
    if not isinstance(value, classes):
        raise InputError(f"{name} must be {words}, not the {type(value).__name__} {quoted(value)}")
