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
from patrolcheck.cli.streams import TolerantStream

FINE, NEGATIVE, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130
BUG = 70


def _print_message(kind: str, message: object) -> None:
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(message))
    line = f"patrolcheck: {kind}: {text}"
    # In a log, a message stays on one line, where it can be searched for.
    print("\n".join(wrapped(line)) if sys.stderr.isatty() else line, file=sys.stderr, flush=True)


def _result_text(result: Any, as_json: bool, error: str | None = None, unsaved: dict[str, str] | None = None) -> str:
    """With `unsaved`, the files that could not be written follow the result."""
    from patrolcheck._text.display import Printable, as_text, plain

    if as_json:
        summary = result.summary() if isinstance(result, Printable) else result
        document = plain(summary)
        if error:
            document |= {"error": error, "unsaved": unsaved}
        return json.dumps(document)
    files = (f"meant for {name}:\n{content.rstrip()}" for name, content in (unsaved or {}).items())
    return "\n\n".join([str(result) if isinstance(result, Printable) else as_text(result), *files])


def _run(arguments: Namespace) -> tuple[str, int]:
    from patrolcheck.formats.safe_io.writing import Unsaved

    command = getattr(import_module(f"patrolcheck.cli.{arguments.module}"), arguments.command)
    try:
        with redirect_stdout(sys.stderr), compiling.announced(lambda: _print_message("note", compiling.NEWS)):
            result, code = command(arguments)  # A user's planner may print.
    except Unsaved as error:
        if error.result is None:
            raise
        _print_message("error", f"{error}. The result is printed instead")
        return _result_text(error.result, arguments.json, str(error), error.files), BAD_INPUT
    return _result_text(result, arguments.json), code


def _message_and_exit_code(error: BaseException) -> tuple[str, int]:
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


def _output_and_exit_code(words: list[str]) -> tuple[str | None, int]:
    signals: list[int] = []
    try:
        with interruptions() as signals, warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _print_message("warning", message)
            # Ours are part of the answer, whatever PYTHONWARNINGS says.
            warnings.filterwarnings("default", category=UserWarning, module="patrolcheck")
            text, code = _run(build_parser().parse_args(words))
        return text, INTERRUPTED if signals else code
    except (KeyboardInterrupt, Exception) as error:
        stopped = signals or isinstance(error, KeyboardInterrupt)
        message, code = ("interrupted", INTERRUPTED) if stopped else _message_and_exit_code(error)
    _print_message("error", message)
    output = json.dumps({"error": message}) if "--json" in words else None
    return output, code


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    out: Any = TolerantStream(sys.stdout)
    errors: Any = TolerantStream(sys.stderr)
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            text, code = _output_and_exit_code(words or ["--help"])
            if text is not None:
                print(text)
        finally:
            out.flush()
        # A broken pipe means only that the reader has seen enough.
        if out.error and not isinstance(out.error, BrokenPipeError):
            _print_message(
                "error", f"standard output cannot be written ({out.error.strerror}), so the result follows here"
            )
            print(text, file=sys.stderr, flush=True)
            return code or BAD_INPUT
    return code
