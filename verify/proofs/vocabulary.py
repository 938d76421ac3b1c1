"""What the statements share: sorts, the names of variables, and vectors of idleness."""

from typing import Any

import z3

from verify.proofs.kernel import Logic
from verify.proofs.symbolic import Term

Int, Real, Bool = z3.IntSort(), z3.RealSort(), z3.BoolSort()
Node, Agent, Place, Vector = map(z3.DeclareSort, ("Node", "Agent", "Place", "Vector"))

entry = z3.Function("entry", Vector, Node, Real)  # A vector has one for each node, and none is negative.
f = z3.Function("f", Vector, Real)  # The objective.
J = z3.Real("J")

_VARIABLES = {"n p q k i j": Int, "x y z s c": Real, "v": Node, "a b": Agent, "u w": Vector}


def new_logic() -> Logic:
    return Logic({name: sort for names, sort in _VARIABLES.items() for name in names.split()})


def given(*conditions: Any, then: Any) -> Term:
    conclusion = z3.And(*then) if isinstance(then, list) else then
    return z3.Implies(z3.And(*conditions) if len(conditions) > 1 else conditions[0], conclusion)


def larger(one: Term, other: Term) -> Term:
    return z3.If(one >= other, one, other)


def smaller(one: Term, other: Term) -> Term:
    return z3.If(one <= other, one, other)


def for_each_node(formula: Any) -> Term:
    node = z3.Const("any_node", Node)
    return z3.ForAll([node], formula(node))
