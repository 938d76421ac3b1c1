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

_HYPOTHESIS = "the hypothesis of an induction"


@dataclass(frozen=True, eq=False)
class Fact:
    """`body` holds for all values of `variables`.

    A premise is assumed, and has a `meaning` in words. A derived fact has the `step` that proves it from the facts that
    it `rests_on`. It follows from its `premises` if Z3 proves all of its `steps`.
    """

    name: str
    variables: tuple[Term, ...]
    body: Term
    meaning: str = ""
    step: Obligation | None = None
    rests_on: tuple["Fact", ...] = ()

    def __call__(self, *terms: Any) -> "Instance":
        """The fact for these values of its variables. A variable that is given `...` stays universally quantified."""
        quantified = []
        substitutions = []
        for variable, term in zip(self.variables, terms, strict=True):
            if term is ...:
                value = z3.FreshConst(variable.sort(), "any")
                quantified.append(value)
            else:
                value = variable.sort().cast(term)
            substitutions.append((variable, value))
        formula = z3.substitute(self.body, *substitutions)
        return Instance(z3.ForAll(quantified, formula) if quantified else formula, self)

    @cached_property
    def derivation(self) -> list["Fact"]:
        """Every fact that this one depends on, and then itself. Each comes after those that it rests on."""
        return list(dict.fromkeys([*(fact for ground in self.rests_on for fact in ground.derivation), self]))

    @property
    def premises(self) -> list["Fact"]:
        return [fact for fact in self.derivation if fact.meaning]

    @property
    def steps(self) -> list[Obligation]:
        return [fact.step for fact in self.derivation if fact.step]


@dataclass(frozen=True)
class Instance:
    """A fact with values put in for its variables."""

    formula: Term
    source: Fact


def _constant_names(term: Term, seen: set[int]) -> Iterator[str]:
    if term.get_id() not in seen and not z3.is_var(term):
        seen.add(term.get_id())
        if z3.is_const(term):
            yield term.decl().name()
        for child in term.children():
            yield from _constant_names(child, seen)


@dataclass
class Logic:
    """The only maker of facts."""

    sorts: Mapping[str, Any]  # Of each variable, by its name. No symbol of a theory may have such a name.
    _chosen: set[str] = field(default_factory=set)

    def _parse(self, formula: Formula) -> tuple[tuple[Term, ...], Term]:
        names = list(signature(formula).parameters)
        variables = tuple(z3.Const(name, self.sorts[name]) for name in names)
        body = formula(*variables)
        used = set(_constant_names(body, set())) & self.sorts.keys()
        if undeclared := used - set(names):
            raise ValueError(f"the formula has the variables {sorted(undeclared)} free")
        return variables, body

    def premise(self, name: str, meaning: str, formula: Formula) -> Fact:
        if not meaning:
            raise ValueError("a premise must say what it means")
        return Fact(name, *self._parse(formula), meaning)

    def prove(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """`by` takes the same variables, and gives the instances from which Z3 is to derive the formula."""
        variables, body = self._parse(formula)
        return _derive(name, variables, body, list(by(*variables)), hypothesis=None)

    def by_induction(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """On the first variable, n. `by` first takes the hypothesis: the formula for any natural number below n."""
        variables, body = self._parse(formula)
        n = variables[0]
        if not z3.is_int(n):
            raise ValueError("induction is over whole numbers")
        hypothesis = Fact(_HYPOTHESIS, variables, body)

        def earlier(number: Term, *rest: Any) -> Instance:
            smaller = z3.And(number >= 0, number < n)
            return Instance(z3.Implies(smaller, hypothesis(number, *rest).formula), hypothesis)

        return _derive(name, variables, body, list(by(earlier, *variables)), hypothesis)

    def choose(self, name: str, formula: Formula) -> tuple[Any, Fact]:
        """Name a witness: a new function that gives the last variable from the others.

        Returns it, and the fact that if any value makes the formula true, the function's value does.
        """
        variables, body = self._parse(formula)
        if name in self._chosen:
            raise ValueError(f"{name} is chosen twice")
        self._chosen.add(name)
        function = z3.Function(f"chosen_{name}", *(variable.sort() for variable in variables))
        *arguments, chosen = variables
        body_at_witness = z3.substitute(body, (chosen, function(*arguments)))
        return function, Fact(name, variables, z3.Implies(body, body_at_witness))


def _derive(name: str, variables: tuple[Term, ...], body: Term, given: list[Instance], hypothesis: Fact | None) -> Fact:
    grounds = tuple(dict.fromkeys(each.source for each in given if each.source is not hypothesis))
    if any(fact.name == _HYPOTHESIS for fact in grounds):
        raise ValueError("a hypothesis is used outside its own induction")
    step = Obligation(name, [each.formula for each in given], body)
    return Fact(name, variables, body, step=step, rests_on=grounds)
