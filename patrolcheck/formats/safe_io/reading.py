"""The one place where files are read: unpacking, decoding, size limits, and errors that name the file.

`open_input` opens a file once. Whatever recognises its format, and whatever then reads it, share that `InputFile`.
"""

import codecs
import gzip
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, BytesIO, RawIOBase, TextIOWrapper
from pathlib import Path
from typing import IO, Any, cast

from impl.errors import InputError, listed, quoted
from patrolcheck.formats.safe_io.archives import archive_holding, unpacked_file
from patrolcheck.formats.safe_io.workbooks import first_table

PathLike = str | os.PathLike[str]

MIB = 2**20
MAX_TEXT_BYTES = 128 * MIB  # Files that are held in memory whole.
MAX_XML_BYTES = 1024 * MIB
MAX_LOG_BYTES = 4096 * MIB
MAX_LINES = 150_000_000
MAX_LINE_BYTES = MIB
MAX_NESTING = 64

_BEGINNING_BYTES = 2**16
_BUFFER_BYTES = 2**16
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_BYTE_ORDER_MARKS = [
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


def _evident_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, name in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return name
    sample = start[:400]
    even_zeros, odd_zeros = sample[::2].count(0), sample[1::2].count(0)
    if 4 * max(even_zeros, odd_zeros) <= len(sample):
        return None
    return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"


def known_encoding(name: str) -> str:
    """Some of Python's codecs are not for text, and each fails at another of these steps."""
    try:
        b"".decode(name)
        "".encode(name)
        b"    ".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(name)}: try utf-8, utf-16 or cp1252") from None
    return name


class _Cursor(RawIOBase):
    """A position of its own in an open file, so that one pass over the file can run inside another."""

    def __init__(self, shared: IO[bytes]) -> None:
        self._shared = shared
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._shared.seek(self._position)
        self._position = self._shared.seek(offset, whence)
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._shared.seek(self._position)
        block = self._shared.read(len(buffer))
        buffer[: len(block)] = block
        self._position += len(block)
        return len(block)


class InputFile:
    """An open file's content: a gzipped file is unpacked as it is read, and a workbook's sheet comes as CSV.

    Only a sheet, or a file in a certificate's archive, is held in memory. Anything else is streamed.
    """

    def __init__(self, path: PathLike, stored: IO[bytes]) -> None:
        archive = archive_holding(path)
        signature = b"" if archive else stored.read(4)
        self.path = path
        self.sheet_warnings: list[str] = []  # For a workbook that has more than the one sheet that is read.
        self._size_on_disk = archive.stat().st_size if archive else stored.seek(0, os.SEEK_END)
        self._is_gzipped = signature.startswith(_GZIP)
        self._is_workbook = signature == _ZIP
        self._source: IO[bytes] | None = stored
        if self._is_workbook:
            sheet = first_table(stored, MAX_TEXT_BYTES)
            self._source = BytesIO(sheet.csv)
            if sheet.others:
                self.sheet_warnings.append(f"only the sheet {quoted(sheet.name)} is read, not {listed(sheet.others)}")

    def release(self) -> None:
        self._source = None

    @contextmanager
    def byte_stream(self) -> Iterator[IO[bytes]]:
        """From the start. A fault may be found long after reading: to name its line, the file is opened again."""
        if self._source is None:
            with open_input(self.path) as reopened, reopened.byte_stream() as stream:
                yield stream
            return
        with BufferedReader(_Cursor(self._source), _BUFFER_BYTES) as buffered:
            if self._is_gzipped:
                with gzip.open(buffered) as unpacked:
                    yield cast(IO[bytes], unpacked)
            else:
                yield buffered

    @contextmanager
    def text_stream(self, encoding: str, newline: str | None = None) -> Iterator[IO[str]]:
        with self.byte_stream() as stream, TextIOWrapper(stream, encoding, newline=newline) as text:
            yield text

    def first_bytes(self, count: int) -> bytes:
        with self.byte_stream() as stream:
            return stream.read(count)

    def beginning(self) -> str:
        """Enough of the text to recognise its format. Raises `InputError` if the file is empty, or is not text."""
        start = self.first_bytes(_BEGINNING_BYTES)
        text = start.decode(_evident_encoding(start) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
        if not text:
            raise InputError("the file is empty")
        if "\0" in text or start.startswith(_OTHER_ARCHIVES):
            raise InputError("this is not a text file: unpack it, or export it as CSV, xlsx, JSON or GraphML")
        return text

    def check_size(self, most: int) -> None:
        limit = f"past the limit of {most // MIB:,} MiB for this kind of file"
        if self._size_on_disk > most:
            raise InputError(f"its {self._size_on_disk / MIB:,.0f} MiB are {limit}")
        if self._is_gzipped or self._is_workbook:
            with self.byte_stream() as stream:
                stream.seek(most)
                if stream.read(1):
                    raise InputError(f"once unpacked, it is {limit}")

    def check_lines(self, most: int = MAX_LINES) -> None:
        """A quick pass, to show that the lines are neither too many nor too long."""
        lines = 0
        with self.byte_stream() as stream:
            while block := stream.read(MAX_LINE_BYTES):
                breaks = block.count(b"\n") or block.count(b"\r")
                if not breaks and len(block) == MAX_LINE_BYTES:
                    raise InputError(f"a line is past the limit of {MAX_LINE_BYTES // MIB} MiB")
                lines += breaks
                if lines > most:
                    raise InputError(f"it is past the limit of {most:,} lines: split it")

    def detect_encoding(self, given: str | None) -> str:
        """UTF-8 unless the file says or shows otherwise. A code page cannot be told from the bytes: it is a guess."""
        if found := _evident_encoding(self.first_bytes(400)) or given:
            return known_encoding(found)
        if self._is_utf8():
            return "utf-8"
        warn(self.path, "this is not UTF-8, so it is read as Windows-1252; if names look wrong, pass --encoding")
        return "cp1252"

    def _is_utf8(self) -> bool:
        decoder = codecs.getincrementaldecoder("utf-8")()
        with self.byte_stream() as stream:
            try:
                while block := stream.read(MIB):
                    decoder.decode(block)
                decoder.decode(b"", final=True)
            except UnicodeDecodeError:
                return False
        return True

    def read_text(self, encoding: str | None = None) -> str:
        self.check_size(MAX_TEXT_BYTES)
        with self.text_stream(self.detect_encoding(encoding)) as stream:
            return stream.read().lstrip("\ufeff").rstrip("\x1a")

    def ends_with_newline(self) -> bool:
        with self.byte_stream() as stream:
            if not self._is_gzipped:
                size = stream.seek(0, os.SEEK_END)
                stream.seek(max(0, size - 4))
            end = b""
            while block := stream.read(MIB):
                end = (end + block)[-4:]
        return end.rstrip(b"\0 ").endswith((b"\n", b"\r"))


def open_stored(path: PathLike) -> IO[bytes]:
    """The bytes as they were saved, by themselves or in a certificate's archive."""
    if archive := archive_holding(path):
        return unpacked_file(archive, Path(path).name, MAX_TEXT_BYTES)
    return open(path, "rb")


@contextmanager
def open_input(path: PathLike) -> Iterator[InputFile]:
    """Any fault found inside gets the file's name. A pipe is refused unopened, since opening one may wait for ever."""
    with errors_name_file(path):
        if Path(path).is_fifo():
            raise InputError("this is a pipe, which can be read only once: save it to a file first")
        if not archive_holding(path) and not Path(path).is_file():
            cause = "this is a folder or a device, not a file" if Path(path).exists() else "no such file"
            raise InputError(f"{cause}: check the path")
        with open_stored(path) as stored:
            file = InputFile(path, stored)
            try:
                yield file
            finally:
                file.release()
