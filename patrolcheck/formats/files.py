"""The one place where files are opened: decoding, size limits, errors that name the file, and atomic writes."""

import codecs
import os
import secrets
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from impl.errors import InputError, quoted

PathLike = str | os.PathLike[str]

MIB = 2**20
MAX_TEXT_BYTES = 128 * MIB  # Files that are held in memory whole.
MAX_XML_BYTES = 1024 * MIB
MAX_LOG_BYTES = 4096 * MIB
MAX_LINES = 150_000_000
MAX_LINE_BYTES = MIB
MAX_NESTING = 64

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class InputWarning(UserWarning):
    """Input that was read, but perhaps not as its author meant."""


class FileError(InputError):
    """Bad input whose message already names the file."""


def warn(path: PathLike, message: str) -> None:
    warnings.warn(f"{path}: {message}", InputWarning, stacklevel=2)


@contextmanager
def blaming(path: PathLike) -> Iterator[None]:
    """Put the file's name on any fault found inside."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(f"{path}: {error}") from None
    except UnicodeError as error:
        raise FileError(f"{path}: the text is damaged or in another encoding ({error}): pass --encoding") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}: check the path and its permissions") from None


def check_size(path: PathLike, most: int) -> None:
    if not Path(path).is_file():
        kind = "this is a folder or a device, not a file" if Path(path).exists() else "no such file"
        raise InputError(f"{kind}: check the path")
    if (size := Path(path).stat().st_size) > most:
        raise InputError(f"its {size / MIB:,.0f} MiB are past the limit of {most // MIB:,} MiB for this kind of file")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    return None if 4 * max(even, odd) <= len(start[:400]) else "utf-16-be" if even > odd else "utf-16-le"


def known_encoding(name: str) -> str:
    try:
        b"".decode(name), "".encode(name), b"    ".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(name)}: try utf-8, utf-16 or cp1252") from None
    return name


def encoding_of(path: PathLike, given: str | None) -> str:
    """UTF-8 unless the file says or shows otherwise. A code page cannot be told from the bytes, so it is a guess."""
    with open(path, "rb") as stream:
        if found := marked_encoding(stream.read(400)) or given:
            return known_encoding(found)
        stream.seek(0)
        try:
            for _ in codecs.iterdecode(iter(lambda: stream.read(MIB), b""), "utf-8"):
                pass
        except UnicodeDecodeError:
            warn(path, "this is not UTF-8, so it is read as Windows-1252; if names look wrong, pass --encoding")
            return "cp1252"
    return "utf-8"


def beginning(path: PathLike) -> str:
    """Enough of the text to recognise its format."""
    check_size(path, MAX_LOG_BYTES)
    with open(path, "rb") as stream:
        start = stream.read(65536)
    text = start.decode(marked_encoding(start) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    if not text:
        raise InputError("the file is empty")
    if "\0" in text:
        raise InputError("this is not a text file: unpack it, or export it as CSV, JSON or GraphML")
    return text


def read_text(path: PathLike, encoding: str | None = None) -> str:
    check_size(path, MAX_TEXT_BYTES)
    return Path(path).read_text(encoding_of(path, encoding)).lstrip("\ufeff").rstrip("\x1a")


def open_lines(path: PathLike, encoding: str, most_lines: int = MAX_LINES) -> IO[str]:
    """A stream of lines, once a quick pass has shown that they are neither too many nor too long."""
    lines = 0
    with open(path, "rb") as stream:
        while block := stream.read(MAX_LINE_BYTES):
            breaks = block.count(b"\n") or block.count(b"\r")
            if not breaks and len(block) == MAX_LINE_BYTES:
                raise InputError(f"a line is past the limit of {MAX_LINE_BYTES // MIB} MiB")
            if (lines := lines + breaks) > most_lines:
                raise InputError(f"it is past the limit of {most_lines:,} lines: split it")
    return open(path, encoding=encoding, newline="")


def ends_with_newline(path: PathLike) -> bool:
    with open(path, "rb") as stream:
        stream.seek(max(0, Path(path).stat().st_size - 4))
        return stream.read().rstrip(b"\0 ").endswith((b"\n", b"\r"))


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write beside `path`, and move the result into place only once it is whole."""
    with blaming(path):
        if Path(path).is_dir():
            raise InputError("this is a folder: name a file to write")
        if Path(path).exists() and not Path(path).is_file():
            with open(path, "wb") as device:
                yield device
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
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


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def write_folder(folder: PathLike, contents: dict[str, bytes | None]) -> None:
    """Write the files in order. One whose content is None must not be left over from an earlier run."""
    for name, content in contents.items():
        if content is not None:
            with replacing(Path(folder, name)) as stream:
                stream.write(content)
    for name, content in contents.items():
        if content is None:
            Path(folder, name).unlink(missing_ok=True)
