"""Every mutant that mutmut's operators make of a file's functions, and a seeded sample of them.

mutmut's own runner passes over decorated functions and takes the quickest mutants first, so it is not used.
"""

import hashlib
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import libcst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

ROOT = Path(__file__).parent.parent


class Mutant(NamedTuple):
    path: str
    function: str
    lines: range  # Of the statement that changes.
    module: libcst.Module
    node: libcst.CSTNode
    replacement: libcst.CSTNode
    name: str

    def source(self):
        return self.module.deep_replace(self.node, self.replacement).code


class _Collector(libcst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, path):
        self.path, self.ancestors, self.found, self.seen = path, [], [], Counter()

    def on_visit(self, node):
        self.ancestors.append(node)
        if isinstance(node, libcst.Annotation | libcst.Decorator):
            return False
        if any(isinstance(outer, libcst.FunctionDef) for outer in self.ancestors):
            for kind, _, operator in mutation_operators:
                for replacement in operator(node) if isinstance(node, kind) else ():
                    self.add(node, replacement)
        return True

    def on_leave(self, node):
        self.ancestors.pop()

    def add(self, node, replacement):
        module, statements = self.ancestors[0], libcst.BaseSmallStatement | libcst.BaseCompoundStatement
        place = self.get_metadata(
            PositionProvider, [each for each in self.ancestors if isinstance(each, statements)][-1]
        )
        scopes = [each.name.value for each in self.ancestors if isinstance(each, libcst.FunctionDef | libcst.ClassDef)]
        change = f"{'.'.join(scopes)}: {module.code_for_node(node)} ⇒ {module.code_for_node(replacement)}"
        self.seen[change] += 1
        lines, name = range(place.start.line, place.end.line + 1), f"{self.path}: {change} ({self.seen[change]})"
        self.found.append(Mutant(self.path, ".".join(scopes), lines, module, node, replacement, name))


def mutants_of(path):
    collector = _Collector(path)
    MetadataWrapper(libcst.parse_module((ROOT / path).read_text())).visit(collector)
    return collector.found


def _compiles(mutant):
    try:
        compile(mutant.source(), mutant.path, "exec")
    except SyntaxError:
        return False
    return True


def sample(mutants, size, seed):
    """Each mutant draws its own lot, so an edit to one function leaves the rest of the sample as it was."""
    drawn = sorted(mutants, key=lambda mutant: hashlib.sha256(f"{seed} {mutant.name}".encode()).digest())
    return list(islice(filter(_compiles, drawn), size))


def _common_prefix_length(one, other):
    for place, (a, b) in enumerate(zip(one, other, strict=False)):
        if a != b:
            return place
    return min(len(one), len(other))


def change(mutant):
    """Only the part that differs, with a little on each side."""
    before, after = (" ".join(text.split()) for text in (mutant.module.code, mutant.source()))
    start = _common_prefix_length(before, after)
    tail = _common_prefix_length(before[start:][::-1], after[start:][::-1])
    return " ⇒ ".join(text[max(start - 24, 0) : len(text) - max(tail - 12, 0)][:80] for text in (before, after))
