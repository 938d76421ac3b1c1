"""Numba's cache of compiled code, made harmless: if it is full, unreadable or damaged, the code is compiled afresh."""

import pickle
import zlib
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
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


class _TolerantCache(FunctionCache):  # type: ignore[misc]
    """Treats any failure to load as a miss, and ignores any failure to save."""

    _impl_class = _ChecksummedCode

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:
            found = None
            with suppress(Exception):
                self.flush()  # An index that cannot be read would keep the new code from being saved.
        # Two processes that save at once can leave the index pointing at code for other types.
        if found is not None and tuple(found.signature.args) == tuple(signature):
            return found
        announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


class _NoCache(NullCache):  # type: ignore[misc]
    """Keeps nothing, but still announces that compiling starts."""

    def load_overload(self, signature: Any, context: Any) -> None:
        announce()


def cache_for(function: Any) -> Any:
    try:
        return _TolerantCache(function)
    except (RuntimeError, OSError):  # No folder for the cache is writable.
        return _NoCache()
