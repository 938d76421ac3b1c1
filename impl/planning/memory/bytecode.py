"""The names that a function's code uses, read from its instructions. The code of inner functions counts too."""

import dis
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

_READS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")
_USES_GLOBAL = ("LOAD_GLOBAL", "STORE_GLOBAL", "DELETE_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")


class Import(NamedTuple):
    module: str
    names: tuple[str, ...]
    level: int  # Of a relative import.


class Mentions(NamedTuple):
    paths: tuple[tuple[str, ...], ...]  # A global, and the attributes that are read from it in a row.
    names: frozenset[str]  # Every global, attribute and string that could be a name.
    imports: tuple[Import, ...]


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


@lru_cache(maxsize=4096)
def mentions_of(code: CodeType) -> Mentions:
    paths: list[list[str]] = []
    names: set[str] = set()
    imports = []
    for part in _with_inner_code(code):
        names.update(part.co_names, (each for each in part.co_consts if isinstance(each, str) and each.isidentifier()))
        instructions = [each for each in dis.get_instructions(part) if each.opname != "EXTENDED_ARG"]
        path: list[str] = []
        for index, instruction in enumerate(instructions):
            if path and instruction.opname in _READS_ATTRIBUTE:
                path.append(instruction.argval)
                continue
            path = []
            is_pytests = str(instruction.argval).startswith("@")  # It adds such globals when it rewrites an `assert`.
            if instruction.opname in _USES_GLOBAL and not is_pytests:
                paths.append(path := [instruction.argval])
            elif instruction.opname == "IMPORT_NAME":
                level, imported = (each.argval for each in instructions[index - 2 : index])
                imports.append(Import(instruction.argval, imported or (), level))
    return Mentions(tuple(dict.fromkeys(map(tuple, paths))), frozenset(names), tuple(dict.fromkeys(imports)))
