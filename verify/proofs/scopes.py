"""Shorthand for proofs that keep some variables fixed, under one hypothesis. Every fact still comes from the kernel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from inspect import Parameter, Signature, signature
from typing import Any, NamedTuple

import z3

from verify.proofs.kernel import Definition, Fact, Formula, Instance, Logic, Reasons
from verify.proofs.symbolic import Term


def over(names: Sequence[str], formula: Formula) -> Formula:
    """The same formula, with its variables named so. This lets one proof serve variables of any sort."""

    def renamed(*terms: Term) -> Term:
        return formula(*terms)

    renamed.__signature__ = Signature([Parameter(name, Parameter.POSITIONAL_ONLY) for name in names])  # type: ignore[attr-defined]
    return renamed


class LocalFact(NamedTuple):
    """`general` has the scope's variables after its own, and its hypothesis as a condition."""

    general: Fact
    fixed: tuple[Term, ...]

    def __call__(self, *terms: Any) -> Instance:
        return self.general(*terms, *self.fixed)


@dataclass(frozen=True)
class Defined:
    """Calling it gives the term that it defines."""

    definition: Definition
    fixed: tuple[Term, ...]

    def __call__(self, *terms: Any) -> Term:
        return self.definition.symbol(*self.fixed, *terms)

    def at(self, *terms: Any) -> Instance:
        """What it stands for. For a ∀ it takes the bound variables too, and also says what `show` does."""
        return self.definition.fact(*self.fixed, *terms)

    def exception(self, *terms: Any) -> tuple[Term, ...]:
        return tuple(function(*self.fixed, *terms) for function in self.definition.exceptions)

    def show(self, *terms: Any) -> Instance:
        """A ∀ holds if it holds at its `exception`."""
        return self.at(*terms, *self.exception(*terms))


class Scope:
    """A premise that has reasons in `proofs`, under its name, is proved and not assumed."""

    def __init__(
        self,
        logic: Logic,
        prefix: str = "",
        names: Sequence[str] = (),
        hypothesis: Formula | None = None,
    ) -> None:
        self.logic = logic
        self.prefix = prefix
        self.names = tuple(names)
        self.fixed = tuple(logic.variables[name] for name in names)
        self.hypothesis = None if hypothesis is None else hypothesis(*self.fixed)
        self.proofs: Mapping[str, Reasons] = {}

    def _claim(self, formula: Formula) -> tuple[Formula, int]:
        own = list(signature(formula).parameters)

        def claim(*terms: Term) -> Term:
            body = formula(*terms[: len(own)])
            return body if self.hypothesis is None else z3.Implies(self.hypothesis, body)

        return over([*own, *self.names], claim), len(own)

    def _with_fixed_first(self, formula: Formula) -> Formula:
        return over([*self.names, *signature(formula).parameters], lambda *terms: formula(*terms[len(self.names) :]))

    def _name(self, name: str) -> str:
        return f"{self.prefix}-{name}" if self.prefix else name

    def premise(self, name: str, meaning: str, formula: Formula) -> LocalFact:
        if name in self.proofs:
            return self.prove(name, formula, self.proofs[name])
        return LocalFact(self.logic.premise(self._name(name), meaning, self._claim(formula)[0]), self.fixed)

    def prove(self, name: str, formula: Formula, by: Reasons) -> LocalFact:
        claim, count = self._claim(formula)
        return LocalFact(self.logic.prove(self._name(name), claim, lambda *terms: by(*terms[:count])), self.fixed)

    def by_induction(self, name: str, formula: Formula, by: Reasons) -> LocalFact:
        claim, count = self._claim(formula)

        def reasons(earlier: Callable[..., Instance], *terms: Term) -> Any:
            return by(lambda *values: earlier(*values, *self.fixed), *terms[:count])

        return LocalFact(self.logic.by_induction(self._name(name), claim, reasons), self.fixed)

    def choose(self, name: str, formula: Formula) -> tuple[Callable[..., Term], Callable[..., Instance]]:
        function, fact = self.logic.choose(self._name(name).replace("-", "_"), self._with_fixed_first(formula))
        return partial(function, *self.fixed), partial(fact, *self.fixed)

    def define(self, name: str, meaning: str, formula: Formula, for_all: int = 0) -> Defined:
        symbol = self._name(name).replace("-", "_")
        return Defined(self.logic.define(symbol, meaning, self._with_fixed_first(formula), for_all), self.fixed)
