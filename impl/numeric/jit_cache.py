"""Numba's cache of compiled code, made harmless: if it is full, unreadable or damaged, the code is compiled afresh."""

import pickle
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from impl.numeric.compiling import announce


class _ChecksummedCode(CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would load without complaint, and then crash or miscalculate."""

    def reduce(self, result: Any) -> tuple[int, bytes]:
        content = dumps(super().reduce(result))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, content = stored
        if zlib.crc32(content) != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(content))


class _Announcing:
    """What a cache does on a miss."""

    before_compiling: Callable[[], None] | None = None

    def _missed(self) -> None:
        announce()
        if self.before_compiling:
            self.before_compiling()


class _TolerantCache(_Announcing, FunctionCache):  # type: ignore[misc]
    """Treats any failure to load as a miss, and ignores any failure to save."""

    _impl_class = _ChecksummedCode

    def __init__(self, function: Any, helper_files: Sequence[str]) -> None:
        super().__init__(function)
        self._helpers_checksum = 0
        for name in helper_files:
            with open(name, "rb") as source:
                self._helpers_checksum = zlib.crc32(source.read(), self._helpers_checksum)

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        """Numba itself sees changes to the function's own file alone."""
        return (*super()._index_key(signature, codegen), self._helpers_checksum)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba's own method first imports its whole compiler, which is half of the wait. Our loops use only numbers
            # and arrays, so their machine code needs nothing but the runtime.
            rtsys.initialize(context)
            found = self._load_overload(signature, context)
        except Exception:
            found = None
            with suppress(Exception):
                self.flush()  # An index that cannot be read would keep the new code from being saved.
        # Two processes that save at once can leave the index pointing at code for other types.
        if found is not None and tuple(found.signature.args) == tuple(signature):
            return found
        self._missed()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


class _NoCache(_Announcing, NullCache):  # type: ignore[misc]
    """Keeps nothing, but still announces that compiling starts."""

    def load_overload(self, signature: Any, context: Any) -> None:
        self._missed()


def cache_for(function: Any, helper_files: Sequence[str] = ()) -> Any:
    try:
        return _TolerantCache(function, helper_files)
    except (RuntimeError, OSError):  # No folder for the cache is writable.
        return _NoCache()
