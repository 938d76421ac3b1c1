"""The entry point: run one command, print its result, and turn every failure into a message and an exit code."""

import json
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module

from impl.errors import InputError
from patrolcheck.cli.parser import UsageError, build_parser

FINE, NEGATIVE, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130
BUG = 70


def _say(kind: str, message: object) -> None:
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(message))
    print(f"patrolcheck: {kind}: {text}", file=sys.stderr)


def _run(words: Sequence[str]) -> int:
    arguments = build_parser().parse_args(words)
    from patrolcheck.display import Shown, as_text, plain

    command = getattr(import_module(f"patrolcheck.cli.{arguments.module}"), arguments.command)
    with warnings.catch_warnings(), redirect_stdout(sys.stderr):  # A user's planner may print.
        warnings.showwarning = lambda message, *_, **__: _say("warning", message)
        result, code = command(arguments)
    summary = result.summary() if isinstance(result, Shown) else result
    text = (
        json.dumps(plain(summary)) if arguments.json else str(result) if isinstance(result, Shown) else as_text(result)
    )
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    return int(code)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    try:
        return _run(words)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FINE
    except KeyboardInterrupt:
        message, code = "interrupted", INTERRUPTED
    except (InputError, UsageError) as error:
        message, code = str(error), BAD_INPUT
    except MemoryError:
        message, code = "there is not enough memory for input this large: use a smaller map or a shorter log", BAD_INPUT
    except TimeoutError as error:
        message, code = str(error), NO_ANSWER
    except Exception as error:
        from verify.portfolio.board import Contradiction

        if not isinstance(error, Contradiction):
            import traceback

            traceback.print_exc()
        # Python's own exit code for a crash is 1, which here would read as a finding.
        message, code = str(error) if isinstance(error, Contradiction) else f"internal error: {error!r}", BUG
    _say("error", message)
    if "--json" in words:
        print(json.dumps({"error": message}))
    return code
