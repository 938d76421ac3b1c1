"""What the statements share: sorts, the names of variables, and vectors of idleness."""

from typing import Any

import z3

from verify.proofs.kernel import Logic
from verify.proofs.symbolic import Term

Int, Real, Bool = z3.IntSort(), z3.RealSort(), z3.BoolSort()
Node, Agent, Place, Vector, Patrol = map(z3.DeclareSort, ("Node", "Agent", "Place", "Vector", "Patrol"))
Zone, GridState = map(z3.DeclareSort, ("Zone", "GridState"))

entry = z3.Function("entry", Vector, Node, Real)  # A vector has one for each node, and none is negative.
f = z3.Function("f", Vector, Real)  # The objective.
J = z3.Real("J")

_VARIABLE_SORTS = {
    **dict.fromkeys(("n", "m", "p", "q", "k", "i", "j"), Int),
    **dict.fromkeys(("x", "y", "z", "s", "c"), Real),
    **dict.fromkeys(("a", "b"), Agent),
    **dict.fromkeys(("u", "w"), Vector),
    **dict.fromkeys(("v", "here", "there"), Node),
    **dict.fromkeys(("g", "h", "r"), Patrol),
    **dict.fromkeys(("zone", "wider"), Zone),
    **dict.fromkeys(("state", "fresher"), GridState),
}


def new_logic() -> Logic:
    return Logic(_VARIABLE_SORTS)


def given(*conditions: Any, then: Any) -> Term:
    """The conditions together imply `then`, which is a formula or a list of formulas that all hold."""
    conclusion = z3.And(*then) if isinstance(then, list) else then
    condition = z3.And(*conditions) if len(conditions) > 1 else conditions[0]
    return z3.Implies(condition, conclusion)


def larger(one: Term, other: Term) -> Term:
    return z3.If(one >= other, one, other)


def smaller(one: Term, other: Term) -> Term:
    return z3.If(one <= other, one, other)


def for_each_node(formula: Any) -> Term:
    node = z3.Const("any_node", Node)
    return z3.ForAll([node], formula(node))


def for_some_patrol(formula: Any) -> Term:
    patrol = z3.Const("some_patrol", Patrol)
    return z3.Exists([patrol], formula(patrol))
