"""Writing one file: a check before the work, an atomic write, and an error that keeps what could not be written."""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from impl.errors import InputError
from patrolcheck.formats.safe_io.reading import MIB, FileError, PathLike, errors_name_file

_MOST_KEPT = 64 * MIB


class Unsaved(FileError):
    """A write failed. `files` has the text that was meant for each file, and `result` the work that it came from."""

    def __init__(self, message: str, files: Mapping[str, str] | None = None, result: object = None) -> None:
        super().__init__(message)
        self.files, self.result = dict(files or {}), result


@contextmanager
def holding_on(contents: Mapping[str, bytes | None]) -> Iterator[None]:
    """If writing fails inside, the error takes along those of the contents that are text."""
    try:
        yield
    except FileError as error:
        texts: dict[str, str] = {}
        for name, content in contents.items():
            with suppress(UnicodeError):
                texts |= {name: content.decode()} if content and len(content) <= _MOST_KEPT else {}
        raise Unsaved(str(error), texts) from None


def save_or_raise_with_result(result: object, *writes: Callable[[], object]) -> None:
    """Try every write. If any fails, the error holds `result`, so that finished work is never lost."""
    failures = []
    for write in writes:
        try:
            write()
        except FileError as error:
            failures.append(error)
    if failures:
        files = {name: text for error in failures if isinstance(error, Unsaved) for name, text in error.files.items()}
        raise Unsaved("; ".join(map(str, failures)), files, result)


def is_among(path: PathLike, others: Iterable[PathLike]) -> bool:
    """Under any name: links count, and so does case where the file system ignores it."""
    for other in others:
        with suppress(OSError, ValueError):
            if os.path.samefile(path, other):
                return True
    return False


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.part")


def check_writable(folder: Path) -> None:
    """By writing to the nearest folder that exists, since permissions say nothing of a full or read-only disk."""
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, not a folder: choose another path")
    probe = _draft_beside(nearest / "probe")
    try:
        probe.write_bytes(b"\n")
    except OSError as error:
        raise InputError(f"nothing can be written in {nearest} ({error.strerror}): choose another path") from None
    finally:
        with suppress(OSError):
            probe.unlink()


def check_file(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Before any long work, for a file that the user has named."""
    with errors_name_file(path):
        if Path(path).is_dir():
            raise InputError("this is a folder: name a file to write")
        if Path(path).is_file() and is_among(path, inputs):
            raise InputError("writing here would overwrite an input: choose another name")
        if Path(path).is_file() or not Path(path).exists():
            check_writable(Path(os.path.realpath(path)).parent)


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write beside `path`, and move the result into place only once it is whole."""
    with errors_name_file(path):
        if Path(path).is_dir():
            raise InputError("this is a folder: name a file to write")
        if Path(path).exists() and not Path(path).is_file():
            with open(path, "wb") as device:
                yield device
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _draft_beside(target)
        try:
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_bytes(path: PathLike, content: bytes) -> None:
    with holding_on({str(path): content}), replacing(path) as stream:
        stream.write(content)


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode())
