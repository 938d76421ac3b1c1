"""A formula read as text for people, and as a test of a real run."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import z3

from verify.proofs.kernel import Fact
from verify.proofs.symbolic import Term

# Each operator's sign, how tightly it binds, and what it does.
_OPERATORS: dict[int, tuple[str, int, Callable[..., Any] | None]] = {
    z3.Z3_OP_IMPLIES: ("⇒", 1, None),
    z3.Z3_OP_OR: ("∨", 2, None),
    z3.Z3_OP_AND: ("∧", 3, None),
    z3.Z3_OP_EQ: ("=", 4, operator.eq),
    z3.Z3_OP_LE: ("≤", 4, operator.le),
    z3.Z3_OP_LT: ("<", 4, operator.lt),
    z3.Z3_OP_GE: ("≥", 4, operator.ge),
    z3.Z3_OP_GT: (">", 4, operator.gt),
    z3.Z3_OP_ADD: ("+", 5, lambda *terms: sum(terms)),
    z3.Z3_OP_SUB: ("−", 5, lambda first, *rest: first - sum(rest)),
    z3.Z3_OP_MUL: ("·", 6, lambda *terms: math.prod(terms)),
    z3.Z3_OP_DIV: ("/", 6, lambda above, below: Fraction(above) / below),
}
_PLAIN = {z3.Z3_OP_NOT: operator.not_, z3.Z3_OP_UMINUS: operator.neg, z3.Z3_OP_TO_REAL: operator.pos}


class Run(NamedTuple):
    """What each symbol stands for, and the values over which each variable ranges."""

    symbols: Mapping[str, Any]
    ranges: Mapping[str, Sequence[Any]]


def _opened(quantifier: Term) -> tuple[str, Term]:
    name = quantifier.var_name(0)
    return name, z3.substitute_vars(quantifier.body(), z3.Const(name, quantifier.var_sort(0)))


def _text(term: Term, around: int = 0) -> str:
    if z3.is_quantifier(term):
        name, body = _opened(term)
        return f"({'∀' if term.is_forall() else '∃'} {name}: {_text(body)})"
    kind, parts = term.decl().kind(), term.children()
    if kind == z3.Z3_OP_TO_REAL:
        return _text(parts[0], around)
    if kind == z3.Z3_OP_ITE:
        test, one, other = parts
        if test.decl().kind() in (z3.Z3_OP_GE, z3.Z3_OP_LE) and {*map(_text, test.children())} == {
            _text(one),
            _text(other),
        }:
            takes_larger = (test.decl().kind() == z3.Z3_OP_GE) == (_text(test.arg(0)) == _text(one))
            return f"{'max' if takes_larger else 'min'}({_text(one)}, {_text(other)})"
        return "({} if {} else {})".format(*map(_text, (one, test, other)))
    if kind in _OPERATORS:
        sign, binds, _ = _OPERATORS[kind]
        text = f" {sign} ".join(
            _text(part, binds - (binds in (2, 3) or (place == 0 and binds > 4))) for place, part in enumerate(parts)
        )
        return f"({text})" if binds <= around else text
    return f"{term.decl().name()}({', '.join(map(_text, parts))})" if parts else str(term)


def as_text(fact: Fact) -> str:
    return f"∀ {', '.join(map(str, fact.variables))}: " * bool(fact.variables) + _text(fact.body)


Reader = Callable[[Run, dict[str, Any]], Any]


def _reader(term: Term) -> Reader:
    """Connectives are lazy, so that no symbol is asked for a value which a premise's own guard rules out."""
    if z3.is_quantifier(term):
        name, body = _opened(term)
        inner, over = _reader(body), all if term.is_forall() else any
        return lambda run, values: over(inner(run, values | {name: value}) for value in run.ranges[name])
    kind, name, parts = term.decl().kind(), term.decl().name(), [_reader(part) for part in term.children()]
    if kind in (z3.Z3_OP_ANUM, z3.Z3_OP_TRUE):
        constant = z3.is_true(term) or (term.as_long() if z3.is_int(term) else term.as_fraction())
        return lambda run, values: constant
    if kind == z3.Z3_OP_IMPLIES:
        return lambda run, values: not parts[0](run, values) or parts[1](run, values)
    if kind in (z3.Z3_OP_AND, z3.Z3_OP_OR):
        joined = all if kind == z3.Z3_OP_AND else any
        return lambda run, values: joined(part(run, values) for part in parts)
    if kind == z3.Z3_OP_ITE:
        return lambda run, values: parts[1 if parts[0](run, values) else 2](run, values)
    if kind != z3.Z3_OP_UNINTERPRETED:
        apply: Any = _PLAIN.get(kind) or _OPERATORS[kind][2]
        return lambda run, values: apply(*[part(run, values) for part in parts])
    if parts:
        return lambda run, values: run.symbols[name](*[part(run, values) for part in parts])
    return lambda run, values: values[name] if name in values else run.symbols[name]


@cache
def _test(fact: Fact) -> tuple[list[str], Reader]:
    return [str(variable) for variable in fact.variables], _reader(fact.body)


def failure(fact: Fact, run: Run) -> dict[str, Any] | None:
    """Values of the variables for which the fact is false in the run, if there are any."""
    names, holds = _test(fact)
    assignments = (dict(zip(names, values, strict=True)) for values in product(*(run.ranges[name] for name in names)))
    return next((values for values in assignments if not holds(run, values)), None)
