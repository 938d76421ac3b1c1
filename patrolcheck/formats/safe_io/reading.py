"""The one place where files are read: unpacking, decoding, size limits, and errors that name the file."""

import codecs
import gzip
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BytesIO, TextIOWrapper
from pathlib import Path
from typing import IO, cast

from impl.errors import InputError, listed, quoted
from patrolcheck.formats.safe_io.archives import archive_holding, unpacked_file
from patrolcheck.formats.safe_io.workbooks import sheet_of

PathLike = str | os.PathLike[str]

MIB = 2**20
MAX_TEXT_BYTES = 128 * MIB  # Files that are held in memory whole.
MAX_XML_BYTES = 1024 * MIB
MAX_LOG_BYTES = 4096 * MIB
MAX_LINES = 150_000_000
MAX_LINE_BYTES = MIB
MAX_NESTING = 64

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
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
def errors_name_file(path: PathLike) -> Iterator[None]:
    """Put the file's name on any fault found inside."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(f"{path}: {error}") from None
    except UnicodeError as error:
        raise FileError(f"{path}: the text is damaged or in another encoding ({error}): pass --encoding") from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FileError(f"{path}: it cannot be unpacked ({error}); it may be cut off") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}: check the path and its permissions") from None


def _mark(path: PathLike) -> bytes:
    if archive_holding(path):
        return b""
    if not Path(path).is_file():
        kind = "this is a folder or a device, not a file" if Path(path).exists() else "no such file"
        raise InputError(f"{kind}: check the path")
    with open(path, "rb") as stream:
        return stream.read(4)


def is_workbook(path: PathLike) -> bool:
    return _mark(path) == _ZIP


def _is_packed(path: PathLike) -> bool:
    return _mark(path).startswith((_GZIP, _ZIP))


def opened(path: PathLike) -> BufferedIOBase:
    """The content: a gzipped file is unpacked, and a workbook's sheet comes as CSV."""
    if archive := archive_holding(path):
        return unpacked_file(archive, Path(path).name, MAX_TEXT_BYTES)
    if is_workbook(path):
        return BytesIO(sheet_of(path, MAX_TEXT_BYTES).csv)
    return gzip.open(path) if _is_packed(path) else open(path, "rb")


def opened_text(path: PathLike, encoding: str, newline: str | None = None) -> IO[str]:
    return TextIOWrapper(cast(IO[bytes], opened(path)), encoding, newline=newline)


def check_size(path: PathLike, most: int) -> None:
    packed, limit = _is_packed(path), f"past the limit of {most // MIB:,} MiB for this kind of file"
    if (size := Path(archive_holding(path) or path).stat().st_size) > most:
        raise InputError(f"its {size / MIB:,.0f} MiB are {limit}")
    if packed:
        with opened(path) as stream:
            stream.seek(most)
            if stream.read(1):
                raise InputError(f"once unpacked, it is {limit}")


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
    with opened(path) as stream:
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
    with opened(path) as stream:
        start = stream.read(65536)
    text = start.decode(marked_encoding(start) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    if not text:
        raise InputError("the file is empty")
    if "\0" in text or start.startswith(_OTHER_ARCHIVES):
        raise InputError("this is not a text file: unpack it, or export it as CSV, xlsx, JSON or GraphML")
    return text


def unread_sheets(path: PathLike) -> str | None:
    """What to say of a workbook that has more than the one sheet that is read."""
    if not is_workbook(path) or not (sheet := sheet_of(path, MAX_TEXT_BYTES)).others:
        return None
    return f"only the sheet {quoted(sheet.name)} is read, not {listed(sheet.others)}"


def read_text(path: PathLike, encoding: str | None = None) -> str:
    check_size(path, MAX_TEXT_BYTES)
    with opened_text(path, encoding_of(path, encoding)) as stream:
        return stream.read().lstrip("\ufeff").rstrip("\x1a")


def open_lines(path: PathLike, encoding: str, most_lines: int = MAX_LINES) -> IO[str]:
    """A stream of lines, once a quick pass has shown that they are neither too many nor too long."""
    lines = 0
    with opened(path) as stream:
        while block := stream.read(MAX_LINE_BYTES):
            breaks = block.count(b"\n") or block.count(b"\r")
            if not breaks and len(block) == MAX_LINE_BYTES:
                raise InputError(f"a line is past the limit of {MAX_LINE_BYTES // MIB} MiB")
            if (lines := lines + breaks) > most_lines:
                raise InputError(f"it is past the limit of {most_lines:,} lines: split it")
    return opened_text(path, encoding, "")


def ends_with_newline(path: PathLike) -> bool:
    with opened(path) as stream:
        if not _is_packed(path):
            stream.seek(max(0, Path(path).stat().st_size - 4))
        end = b""
        while block := stream.read(MIB):
            end = (end + block)[-4:]
    return end.rstrip(b"\0 ").endswith((b"\n", b"\r"))
