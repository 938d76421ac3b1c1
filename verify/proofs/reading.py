"""A formula read as text for people, and as a test of a real run."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import product
from typing import Any, NamedTuple

import z3

from verify.proofs.kernel import Definition, Fact, Logic
from verify.proofs.symbolic import Term


class _Precedence(IntEnum):
    """How tightly an operator binds."""

    NONE = 0
    IMPLIES = 1
    OR = 2
    AND = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6


class _Operator(NamedTuple):
    sign: str
    precedence: _Precedence
    apply: Callable[..., Any] | None  # None for a connective, which is evaluated lazily.


_OPERATORS = {
    z3.Z3_OP_IMPLIES: _Operator("⇒", _Precedence.IMPLIES, None),
    z3.Z3_OP_OR: _Operator("∨", _Precedence.OR, None),
    z3.Z3_OP_AND: _Operator("∧", _Precedence.AND, None),
    z3.Z3_OP_EQ: _Operator("=", _Precedence.COMPARISON, operator.eq),
    z3.Z3_OP_DISTINCT: _Operator("≠", _Precedence.COMPARISON, operator.ne),
    z3.Z3_OP_LE: _Operator("≤", _Precedence.COMPARISON, operator.le),
    z3.Z3_OP_LT: _Operator("<", _Precedence.COMPARISON, operator.lt),
    z3.Z3_OP_GE: _Operator("≥", _Precedence.COMPARISON, operator.ge),
    z3.Z3_OP_GT: _Operator(">", _Precedence.COMPARISON, operator.gt),
    z3.Z3_OP_ADD: _Operator("+", _Precedence.SUM, operator.add),
    z3.Z3_OP_SUB: _Operator("−", _Precedence.SUM, operator.sub),
    z3.Z3_OP_MUL: _Operator("·", _Precedence.PRODUCT, operator.mul),
    z3.Z3_OP_DIV: _Operator("/", _Precedence.PRODUCT, lambda above, below: Fraction(above) / below),
}
_UNARY = {z3.Z3_OP_NOT: operator.not_, z3.Z3_OP_UMINUS: operator.neg, z3.Z3_OP_TO_REAL: operator.pos}


class Run(NamedTuple):
    """What each symbol stands for in a real run, and the values over which each variable ranges."""

    symbols: Mapping[str, Any]
    ranges: Mapping[str, Sequence[Any]]


def _variable_and_body(quantifier: Term) -> tuple[str, Term]:
    name = quantifier.var_name(0)
    return name, z3.substitute_vars(quantifier.body(), z3.Const(name, quantifier.var_sort(0)))


def _conditional_text(term: Term) -> str:
    """An if-then-else that picks the larger or the smaller of two terms is written as max or min."""
    test = term.arg(0)
    one, other = _text(term.arg(1)), _text(term.arg(2))
    kind = test.decl().kind()
    if kind in (z3.Z3_OP_GE, z3.Z3_OP_LE):
        left, right = map(_text, test.children())
        if {left, right} == {one, other}:
            takes_left = one == left
            takes_larger = takes_left if kind == z3.Z3_OP_GE else not takes_left
            return f"{'max' if takes_larger else 'min'}({one}, {other})"
    return f"({one} if {_text(test)} else {other})"


def _operation_text(term: Term, around: int) -> str:
    sign, precedence, _ = _OPERATORS[term.decl().kind()]
    is_associative = precedence in (_Precedence.OR, _Precedence.AND)
    groups_from_left = precedence >= _Precedence.SUM
    operands = []
    for index, part in enumerate(term.children()):
        # Whether an operand of the same precedence can do without brackets.
        may_chain = is_associative or (groups_from_left and index == 0)
        operands.append(_text(part, precedence - 1 if may_chain else precedence))
    text = f" {sign} ".join(operands)
    return f"({text})" if precedence <= around else text


def _text(term: Term, around: int = _Precedence.NONE) -> str:
    """In brackets, unless its operator binds more tightly than `around`."""
    if z3.is_quantifier(term):
        name, body = _variable_and_body(term)
        return f"({'∀' if term.is_forall() else '∃'} {name}: {_text(body)})"
    kind, parts = term.decl().kind(), term.children()
    if kind == z3.Z3_OP_TO_REAL:
        return _text(parts[0], around)
    if kind in (z3.Z3_OP_NOT, z3.Z3_OP_UMINUS):
        return ("¬" if kind == z3.Z3_OP_NOT else "−") + _text(parts[0], _Precedence.PRODUCT)
    if kind == z3.Z3_OP_ITE:
        return _conditional_text(term)
    if kind in _OPERATORS:
        return _operation_text(term, around)
    return f"{term.decl().name()}({', '.join(map(_text, parts))})" if parts else str(term)


def as_text(fact: Fact) -> str:
    if not fact.variables:
        return _text(fact.body)
    return f"∀ {', '.join(map(str, fact.variables))}: {_text(fact.body)}"


def definition_text(definition: Definition) -> str:
    return f"{_text(definition.symbol(*definition.variables))} := {_text(definition.body)}"


def definitions_in(facts: Iterable[Fact]) -> list[Definition]:
    """Those that the facts use, each after those that it uses."""
    found: dict[str, Definition] = {}

    def add(logic: Logic, term: Term) -> None:
        for name in sorted(logic.names_in(term) & logic.definitions.keys() - found.keys()):
            add(logic, logic.definitions[name].body)
            found[name] = logic.definitions[name]

    for fact in facts:
        add(fact.logic, fact.body)
    return list(found.values())


_Evaluator = Callable[[Run, dict[str, Any]], Any]  # A term's value in a run, given the values of the variables.


def _binary(apply: Any, left: _Evaluator, right: _Evaluator) -> _Evaluator:
    return lambda run, values: apply(left(run, values), right(run, values))


def _evaluator(term: Term) -> _Evaluator:
    """Connectives are lazy, so that no symbol is asked for a value which a premise's own guard rules out."""
    if z3.is_quantifier(term):
        name, body = _variable_and_body(term)
        inner = _evaluator(body)
        quantify = all if term.is_forall() else any
        return lambda run, values: quantify(inner(run, values | {name: value}) for value in run.ranges[name])
    kind, name = term.decl().kind(), term.decl().name()
    parts = [_evaluator(part) for part in term.children()]
    if kind in (z3.Z3_OP_TRUE, z3.Z3_OP_FALSE):
        return lambda run, values: kind == z3.Z3_OP_TRUE
    if kind == z3.Z3_OP_ANUM:
        fraction = Fraction(term.as_string())
        number = fraction.numerator if fraction.denominator == 1 else fraction
        return lambda run, values: number
    if kind == z3.Z3_OP_IMPLIES:
        condition, conclusion = parts
        return lambda run, values: not condition(run, values) or conclusion(run, values)
    if kind in (z3.Z3_OP_AND, z3.Z3_OP_OR):
        combine = all if kind == z3.Z3_OP_AND else any
        return lambda run, values: combine(part(run, values) for part in parts)
    if kind == z3.Z3_OP_ITE:
        test, one, other = parts
        return lambda run, values: one(run, values) if test(run, values) else other(run, values)
    if kind in _UNARY:
        apply: Any = _UNARY[kind]
        (operand,) = parts
        return lambda run, values: apply(operand(run, values))
    if kind != z3.Z3_OP_UNINTERPRETED:
        return reduce(partial(_binary, _OPERATORS[kind].apply), parts)
    if len(parts) == 1:
        (argument,) = parts
        return lambda run, values: run.symbols[name](argument(run, values))
    if parts:
        return lambda run, values: run.symbols[name](*[part(run, values) for part in parts])
    return lambda run, values: values[name] if name in values else run.symbols[name]


@cache
def _unfolded(fact: Fact) -> list[tuple[str, list[str], _Evaluator]]:
    return [
        (each.symbol.name(), [str(variable) for variable in each.variables], _evaluator(each.body))
        for each in definitions_in([fact, *fact.premises])
    ]


def with_definitions(run: Run, theorem: Fact) -> Run:
    """The run, with a meaning for each defined symbol in the theorem and its premises. That is the definition's own."""
    symbols = dict(run.symbols)
    defined = Run(symbols, run.ranges)

    def function(names: list[str], value: _Evaluator) -> Callable[..., Any]:
        return cache(lambda *arguments: value(defined, dict(zip(names, arguments, strict=True))))

    for name, names, value in _unfolded(theorem):
        symbols[name] = function(names, value) if names else value(defined, {})
    return defined


@cache
def _names_and_evaluator(fact: Fact) -> tuple[list[str], _Evaluator]:
    return [str(variable) for variable in fact.variables], _evaluator(fact.body)


def falsifying_values(fact: Fact, run: Run) -> dict[str, Any] | None:
    """Values of the variables for which the fact is false in the run, if there are any."""
    names, holds = _names_and_evaluator(fact)
    for combination in product(*(run.ranges[name] for name in names)):
        values = dict(zip(names, combination, strict=True))
        if not holds(run, values):
            return values
    return None
