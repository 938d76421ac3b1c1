"""A certificate's folder as one zip archive.

`proof.zip` stands for the folder `proof`: both `proof/schedule.json` and `proof.zip/schedule.json` name a file in it.
"""

import os
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from impl.errors import InputError, listed, quoted
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES

_UNIX = 3


def archive_bytes(files: Mapping[str, bytes]) -> bytes:
    """Neither the time nor the system leaves a trace in the bytes."""
    with ZipFile(stream := BytesIO(), "w") as archive:
        for name, content in sorted(files.items()):
            entry = ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED, compresslevel=9)
    return stream.getvalue()


def is_in_use(folder: str | os.PathLike[str]) -> bool:
    """Whether something has that name, other than a folder of nothing but hidden files, such as Git leaves behind."""
    try:
        return any(not name.startswith(".") for name in os.listdir(folder))
    except (OSError, ValueError):
        return os.path.lexists(folder)


def archive_for(folder: str | os.PathLike[str]) -> Path | None:
    """The archive that stands for `folder`. A folder that is in use is never mixed with an archive."""
    if Path(folder).suffix == ".zip" and os.path.isfile(folder):
        return Path(folder)
    archive = Path(f"{Path(folder)}.zip")
    return archive if os.path.isfile(archive) and not is_in_use(folder) else None


def archive_holding(path: str | os.PathLike[str]) -> Path | None:
    """The archive in which to look for the file `path`, if any."""
    return archive_for(Path(path).parent) if Path(path).name in CERTIFICATE_FILES else None


def _opened(archive: Path) -> ZipFile:
    try:
        return ZipFile(archive)
    except Exception as error:  # zipfile raises many kinds.
        raise InputError(f"{archive} cannot be unpacked ({quoted(error)}); it may be cut off") from None


def is_stored(path: str | os.PathLike[str]) -> bool:
    """Whether the file is there, by itself or in an archive."""
    if (archive := archive_holding(path)) is None:
        return os.path.exists(path)
    with _opened(archive) as files:
        return Path(path).name in files.namelist()


def unpacked_file(archive: Path, name: str, most_bytes: int) -> BytesIO:
    with _opened(archive) as files:
        if name not in files.namelist():
            raise InputError(f"no such file at the top of {archive}, which holds {listed(files.namelist())}")
        entry = files.getinfo(name)
        if entry.file_size > most_bytes:
            raise InputError(f"once unpacked, it is past the limit of {most_bytes // 2**20:,} MiB: unzip {archive}")
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # zipfile unpacks the others with no limit.
            raise InputError(f"{archive} is packed by a method other than deflate: unzip it")
        try:
            with files.open(entry) as stream:
                return BytesIO(stream.read(entry.file_size))
        except Exception as error:  # zipfile and zlib each raise their own kinds.
            raise InputError(f"{archive} cannot be unpacked ({quoted(error)}); it may be damaged") from None
