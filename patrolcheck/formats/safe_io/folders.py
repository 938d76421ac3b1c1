"""Output folders. A file in one is replaced or removed only if patrolcheck wrote it, and never if it is an input.

Each folder has a hidden list of the files that we wrote there, with their hashes.
"""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from impl.errors import InputError
from patrolcheck.formats.safe_io.archives import archive_for, archive_holding
from patrolcheck.formats.safe_io.reading import PathLike

if TYPE_CHECKING:
    pass

import hashlib
import json
from collections.abc import Collection, Mapping
from contextlib import suppress

from patrolcheck.formats.safe_io.reading import FileError, errors_name_file
from patrolcheck.formats.safe_io.unlisted import written_before_lists
from patrolcheck.formats.safe_io.writing import check_writable, holding_on, is_among, replacing

LIST = ".patrolcheck-files"

Hashes = dict[str, list[str]]  # While a file is being replaced, both its old content and its new are ours.


def _listed(folder: Path) -> Hashes:
    with suppress(OSError, ValueError, RecursionError):
        if isinstance(found := json.loads((folder / LIST).read_bytes()), dict):
            return {name: hashes for name, hashes in found.items() if isinstance(hashes, list)}
    return {}


def _hash(path: Path) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _check_ours(path: Path, content: bytes | None = None) -> None:
    """Nothing is lost by writing what a file holds already."""
    with errors_name_file(path):
        if not os.path.lexists(path):
            return
        listed = _listed(path.parent)
        if path.is_file() and not path.is_symlink():
            harmless = [] if content is None else [hashlib.sha256(content).hexdigest()]
            if _hash(path) in listed.get(path.name, []) + harmless:
                return
            if path.name not in listed and written_before_lists(path, listed.keys()):
                return
        why = (
            "it has been changed since patrolcheck wrote it" if path.name in listed else "patrolcheck did not write it"
        )
        raise InputError(f"{why}, so it is not replaced or removed: move it away, or choose another folder")


def _check_no_input(path: Path, inputs: Sequence[PathLike]) -> None:
    if is_among(path, inputs):
        raise FileError(f"{path}: writing to this folder would overwrite an input: choose another")


def check_ours(folder: PathLike, names: Iterable[str], inputs: Sequence[PathLike] = ()) -> None:
    for name in names:
        _check_no_input(Path(folder, name), inputs)
        _check_ours(Path(folder, name))


def check_folder(folder: PathLike, names: Collection[str], inputs: Sequence[PathLike] = ()) -> None:
    """Before any long work. `names` are all the files that might be written or removed."""
    with errors_name_file(folder):
        if Path(folder).exists() and not Path(folder).is_dir():
            raise InputError("this is a file: name a folder to write to")
        parents = {Path(folder), *(Path(folder, name).parent for name in names)}
        for nearest in {next(up for up in (each, *each.absolute().parents) if up.exists()) for each in parents}:
            check_writable(nearest)
    check_ours(folder, names, inputs)


def _record(paths: Mapping[Path, list[str]]) -> None:
    for folder in {path.parent for path in paths}:
        listed = _listed(folder) | {path.name: hashes for path, hashes in paths.items() if path.parent == folder}
        if (listed := {name: hashes for name, hashes in listed.items() if hashes}) != _listed(folder):
            with replacing(folder / LIST) as stream:
                stream.write(json.dumps(listed, indent=1, sort_keys=True).encode() + b"\n")


def write_folder(folder: PathLike, contents: Mapping[str, bytes | None], inputs: Sequence[PathLike] = ()) -> None:
    """Write the files in order. One whose content is None must not be left over from an earlier run."""
    files = {Path(folder, name): content for name, content in contents.items()}
    with holding_on({str(path): content for path, content in files.items()}), errors_name_file(folder):
        for path, content in files.items():
            _check_no_input(path, inputs)
            _check_ours(path, content)
        new = {
            path: [] if content is None else [hashlib.sha256(content).hexdigest()] for path, content in files.items()
        }
        _record({path: sorted({*hashes, *([_hash(path)] if path.exists() else [])}) for path, hashes in new.items()})
        for path, content in files.items():
            if content is not None:
                with replacing(path) as stream:
                    stream.write(content)
        for path, content in files.items():
            if content is None:
                path.unlink(missing_ok=True)
        _record(new)


def files_among(*sources: object) -> list[PathLike]:
    """The inputs that are files, which no output may replace. A user's own code is named as FILE.py:NAME."""
    paths = [source for source in sources if isinstance(source, str | os.PathLike)]
    archives = filter(None, (archive_for(path) or archive_holding(path) for path in paths))
    return [*paths, *archives, *(path.rpartition(":")[0] for path in paths if isinstance(path, str) and ".py:" in path)]
