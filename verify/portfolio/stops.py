"""A record of the engines that stop by accident. `solve` carries on without them, so they are easy to miss."""

import os
from contextlib import suppress

LOG_VARIABLE = "PATROLCHECK_ENGINE_LOG"


def record_stop(engine: str, cause: str) -> str:
    """Returns a note, which it also appends to the file that `LOG_VARIABLE` names. Child processes share that file."""
    note = f"engine {engine} was stopped: {cause}"
    if path := os.environ.get(LOG_VARIABLE):
        with suppress(OSError), open(path, "a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(note + "\n")
    return note
