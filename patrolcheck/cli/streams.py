"""Standard output and error, which may have been closed by whoever reads them."""

import os
from contextlib import suppress
from typing import Any, TextIO


class Tolerant:
    """A stream that never raises, so that a closed pipe changes neither the work nor the exit code."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream: TextIO = stream or open(os.devnull, "w")  # noqa: SIM115
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, fault: OSError) -> None:
        """What is still in the buffer goes nowhere, or Python would fail on it again as it exits."""
        self.fault = self.fault or fault
        with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())

    def write(self, text: str) -> int:
        encoding = self._stream.encoding or "utf-8"
        try:
            self._stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        except OSError as fault:
            self._give_up(fault)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as fault:
            self._give_up(fault)
