"""The rules by which a fact may be derived. This file and Z3 are all that a proof's logic rests on.

A fact holds for all values of its variables. It is written as a lambda, and a parameter's name gives its sort.
Calling a fact gives an instance of it. A fact is a premise, or follows from instances of earlier facts by Z3, perhaps
with an induction. `choose` adds nothing: it gives a name to a value that would make a formula true.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from inspect import signature
from typing import Any

import z3

from verify.proofs.obligations import Obligation
from verify.proofs.symbolic import Term

Formula = Callable[..., Term]
Reasons = Callable[..., Iterable["Instance"]]


@dataclass(frozen=True, eq=False)
class Fact:
    """It is proved from its `premises` if all of its `steps` are. A premise has a `meaning`, in words."""

    name: str
    variables: tuple[Term, ...]
    body: Term
    meaning: str = ""
    step: Obligation | None = None
    rests_on: tuple["Fact", ...] = ()

    def __call__(self, *terms: Any) -> "Instance":
        """A variable that is given `...` stays universally quantified."""
        pairs = list(zip(self.variables, terms, strict=True))
        free = {variable.get_id(): z3.FreshConst(variable.sort(), "any") for variable, term in pairs if term is ...}
        values = [(v, free[v.get_id()] if term is ... else v.sort().cast(term)) for v, term in pairs]
        formula = z3.substitute(self.body, *values)
        return Instance(z3.ForAll(list(free.values()), formula) if free else formula, self)

    @cached_property
    def chain(self) -> list["Fact"]:
        """Everything that it rests on, each after its own grounds, and then itself."""
        return list(dict.fromkeys([*(fact for ground in self.rests_on for fact in ground.chain), self]))

    @property
    def premises(self) -> list["Fact"]:
        return [fact for fact in self.chain if fact.meaning]

    @property
    def steps(self) -> list[Obligation]:
        return [fact.step for fact in self.chain if fact.step]


@dataclass(frozen=True)
class Instance:
    formula: Term
    source: Fact


def _constants(term: Term, seen: set[int]) -> Iterator[str]:
    if term.get_id() not in seen and not z3.is_var(term):
        seen.add(term.get_id())
        if z3.is_const(term):
            yield term.decl().name()
        for child in term.children():
            yield from _constants(child, seen)


@dataclass
class Logic:
    sorts: Mapping[str, Any]  # Of each variable, by its name. No symbol of a theory may have such a name.
    _chosen: set[str] = field(default_factory=set)

    def _read(self, formula: Formula) -> tuple[tuple[Term, ...], Term]:
        names = list(signature(formula).parameters)
        variables = tuple(z3.Const(name, self.sorts[name]) for name in names)
        body = formula(*variables)
        if stray := (set(_constants(body, set())) & self.sorts.keys()) - set(names):
            raise ValueError(f"the formula has the variables {sorted(stray)} free")
        return variables, body

    def premise(self, name: str, meaning: str, formula: Formula) -> Fact:
        if not meaning:
            raise ValueError("a premise must say what it means")
        return Fact(name, *self._read(formula), meaning)

    def prove(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """`by` takes the same variables, and gives the instances from which Z3 is to derive the formula."""
        variables, body = self._read(formula)
        return _derived(name, variables, body, list(by(*variables)), None)

    def by_induction(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """On the first variable, n. `by` first takes the hypothesis: the formula for any natural number below n."""
        variables, body = self._read(formula)
        if not z3.is_int(bound := variables[0]):
            raise ValueError("induction is over whole numbers")
        hypothesis = Fact(_HYPOTHESIS, variables, body)

        def earlier(number: Term, *rest: Any) -> Instance:
            smaller = z3.And(number >= 0, number < bound)
            return Instance(z3.Implies(smaller, hypothesis(number, *rest).formula), hypothesis)

        return _derived(name, variables, body, list(by(earlier, *variables)), hypothesis)

    def choose(self, name: str, formula: Formula) -> tuple[Any, Fact]:
        """A new function that gives the last variable from the others, and the fact that if any value does, it does."""
        variables, body = self._read(formula)
        if name in self._chosen:
            raise ValueError(f"{name} is chosen twice")
        self._chosen.add(name)
        function = z3.Function(f"chosen_{name}", *(variable.sort() for variable in variables))
        return function, Fact(
            name, variables, z3.Implies(body, z3.substitute(body, (variables[-1], function(*variables[:-1]))))
        )


_HYPOTHESIS = "the hypothesis of an induction"


def _derived(name: str, variables: tuple[Term, ...], body: Term, given: list[Instance], own: Fact | None) -> Fact:
    grounds = tuple(dict.fromkeys(each.source for each in given if each.source is not own))
    if any(fact.name == _HYPOTHESIS for fact in grounds):
        raise ValueError("a hypothesis is used outside its own induction")
    return Fact(name, variables, body, "", Obligation(name, [each.formula for each in given], body), grounds)
