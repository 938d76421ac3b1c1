"""The entry point: run one command, print its result, and turn every failure into a message and an exit code."""

import json
import sys
import traceback
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any

from impl.errors import InputError
from impl.numeric import compiling
from patrolcheck._text.layout import wrapped
from patrolcheck.cli.flags import UsageError
from patrolcheck.cli.parser import build_parser
from patrolcheck.cli.signals import interruptions
from patrolcheck.cli.streams import Tolerant

FINE, NEGATIVE, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130
BUG = 70


def _say(kind: str, message: object) -> None:
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(message))
    line = f"patrolcheck: {kind}: {text}"
    # In a log, a message stays on one line, where it can be searched for.
    print("\n".join(wrapped(line)) if sys.stderr.isatty() else line, file=sys.stderr, flush=True)


def _text(result: Any, as_json: bool, error: str | None = None, unsaved: dict[str, str] | None = None) -> str:
    """With `unsaved`, the files that could not be written follow the result."""
    from patrolcheck._text.display import Printable, as_text, plain

    if as_json:
        summary = result.summary() if isinstance(result, Printable) else result
        return json.dumps(plain(summary) | ({"error": error, "unsaved": unsaved} if error else {}))
    files = (f"meant for {name}:\n{content.rstrip()}" for name, content in (unsaved or {}).items())
    return "\n\n".join([str(result) if isinstance(result, Printable) else as_text(result), *files])


def _run(arguments: Namespace) -> tuple[str, int]:
    from patrolcheck.formats.safe_io.writing import Unsaved

    command = getattr(import_module(f"patrolcheck.cli.{arguments.module}"), arguments.command)
    try:
        with redirect_stdout(sys.stderr), compiling.announced(lambda: _say("note", compiling.NEWS)):
            result, code = command(arguments)  # A user's planner may print.
    except Unsaved as error:
        if error.result is None:
            raise
        _say("error", f"{error}. The result is printed instead")
        return _text(error.result, arguments.json, str(error), error.files), BAD_INPUT
    return _text(result, arguments.json), code


def _failure(error: BaseException) -> tuple[str, int]:
    if isinstance(error, InputError | UsageError):
        return str(error), BAD_INPUT
    if isinstance(error, MemoryError):
        return "there is not enough memory for input this large: use a smaller map or a shorter log", BAD_INPUT
    if isinstance(error, TimeoutError):
        return str(error), NO_ANSWER
    # Python's own exit code for a crash is 1, which here would read as a finding.
    from verify.portfolio.board import Contradiction

    if isinstance(error, Contradiction):
        return str(error), BUG
    traceback.print_exception(error)
    return f"internal error: {error!r}", BUG


def _answer(words: list[str]) -> tuple[str | None, int]:
    received: list[int] = []
    try:
        with interruptions() as received, warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            # Ours are part of the answer, whatever PYTHONWARNINGS says.
            warnings.filterwarnings("default", category=UserWarning, module="patrolcheck")
            text, code = _run(build_parser().parse_args(words))
        return text, INTERRUPTED if received else code
    except (KeyboardInterrupt, Exception) as error:
        stopped = received or isinstance(error, KeyboardInterrupt)
        message, code = ("interrupted", INTERRUPTED) if stopped else _failure(error)
    _say("error", message)
    return json.dumps({"error": message}) if "--json" in words else None, code


def main(argv: Sequence[str] | None = None) -> int:
    out: Any = Tolerant(sys.stdout)
    errors: Any = Tolerant(sys.stderr)
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            text, code = _answer(list(sys.argv[1:] if argv is None else argv) or ["--help"])
            if text is not None:
                print(text)
        finally:
            out.flush()
        if out.fault and not isinstance(out.fault, BrokenPipeError):  # With that, a reader has merely seen enough.
            _say("error", f"standard output cannot be written ({out.fault.strerror}), so the result follows here")
            print(text, file=sys.stderr, flush=True)
            return code or BAD_INPUT
    return code
