"""Hot loops, written once. They run compiled on 64-bit ticks, and as plain Python on small or oversized input."""

from collections.abc import Callable
from functools import cache, wraps
from types import ModuleType
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")
COMPILE_FROM = 3000  # Below this many elements, plain Python finishes before Numba has loaded.

_unregistered: list[Callable[..., Any]] = []
_files_with_helpers: set[str] = set()
_helpers: list[Any] = []  # Numba's types hold only weak references to these.

# Helpers allocate nothing, so need no reference counts. Their tuples of arrays are slow to pass, so they are inlined.
_HELPER_OPTIONS = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def jit_helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let jitted functions call `function`. One in another file must reach it through its module."""
    _unregistered.append(function)
    _files_with_helpers.add(function.__code__.co_filename)
    return function


def _helper_files(names: dict[str, Any]) -> set[str]:
    """The files of the modules with helpers that are among these global names, and of theirs in turn."""
    modules = [value for value in names.values() if isinstance(value, ModuleType)]
    modules = [module for module in modules if vars(module).get("__file__") in _files_with_helpers]
    return {file for module in modules for file in (str(module.__file__), *_helper_files(vars(module)))}


def _dispatcher(function: Callable[..., Any], **options: object) -> Any:
    import numba

    from impl.numeric.jit_cache import cache_for

    dispatcher: Any = numba.njit(function, **options)
    dispatcher._cache = cache_for(function, sorted(_helper_files(function.__globals__)))
    return dispatcher


def _ignore_constants(dispatcher: Any) -> None:
    """Numba would compile a helper again for each constant that it is given. Inlining makes as much of them."""
    from numba.core.types.misc import unliteral

    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kwargs: template_for(
        tuple(map(unliteral, args)), {name: unliteral(kind) for name, kind in kwargs.items()}
    )


def _register_helpers() -> None:
    """Only compiling needs them, so code that is loaded from the cache does not wait for this."""
    from numba import types
    from numba.core.typing.templates import infer_global

    while _unregistered:
        helper = _unregistered.pop()
        _helpers.append(_dispatcher(helper, **_HELPER_OPTIONS))
        _ignore_constants(_helpers[-1])
        infer_global(helper, types.Dispatcher(_helpers[-1]))


@cache
def compiled(function: Callable[..., R]) -> Callable[..., R]:
    """Numba's version of `function`, which must be no helper. Its first call compiles it, or loads it from the cache.

    Each helper is cached by itself, so a run that ends while compiling leaves less for the next.
    """
    dispatcher = _dispatcher(function)
    dispatcher._cache.before_compiling = _register_helpers
    return dispatcher  # type: ignore[no-any-return]


def jit_when_large(function: Callable[P, R]) -> Callable[P, R]:
    """Run `function` compiled if some array argument is large and none holds Python integers."""

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        arrays = [argument for argument in args if isinstance(argument, np.ndarray)]
        if max(array.size for array in arrays) >= COMPILE_FROM and all(array.dtype != object for array in arrays):
            result: R = compiled(function)(*args, **kwargs)
            return result
        return function(*args, **kwargs)

    return run
