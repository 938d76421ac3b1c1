"""The rules by which a fact may be derived. This file, `obligations.py` and Z3 are all that a proof's logic rests on.

A fact holds for all values of its variables. It is written as a lambda, and a parameter's name gives its sort. Calling
a fact gives an instance of it. Only a `Logic` makes facts, in these ways:

- `premise` assumes one, and `discharge` takes a proof in its place.
- `prove` and `by_induction` leave a step to Z3, whose grounds are instances of that same logic's facts.
- `choose` and `define` give a meaning to a name that has never been used, which proves nothing about the old ones.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from inspect import signature
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

import z3

from verify.proofs.obligations import Obligation
from verify.proofs.symbolic import Term

Formula = Callable[..., Term]
Reasons = Callable[..., Iterable["Instance"]]
Made = TypeVar("Made")

_LOGICAL = "TRUE FALSE AND OR NOT IMPLIES EQ DISTINCT ITE UNINTERPRETED"
_ARITHMETIC = "ANUM LE LT GE GT ADD SUB UMINUS MUL DIV TO_REAL"
_OPERATIONS = frozenset(getattr(z3, f"Z3_OP_{name}") for name in f"{_LOGICAL} {_ARITHMETIC}".split())
_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)  # Z3 makes its own names, such as those for `...`, with a "!".
_SORTS = frozenset({z3.Z3_BOOL_SORT, z3.Z3_INT_SORT, z3.Z3_REAL_SORT, z3.Z3_UNINTERPRETED_SORT})


class _MadeByALogic:
    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError(f"only a Logic makes {type(self).__name__.lower()}s")


def _make(cls: type[Made], **fields: object) -> Made:
    made = object.__new__(cls)
    vars(made).update(fields)
    return made


@dataclass(frozen=True, eq=False, init=False)
class Instance(_MadeByALogic):
    formula: Term
    source: object  # The fact that it is an instance of, or a token for the induction whose hypothesis it is.


@dataclass(frozen=True, eq=False, init=False)
class Fact(_MadeByALogic):
    """`body` holds for all values of `variables`, if the `premises` do and Z3 proves all the `steps`."""

    logic: "Logic"
    name: str
    variables: tuple[Term, ...]
    body: Term
    meaning: str  # In words, for a premise.
    premises: tuple["Fact", ...]
    steps: tuple[Obligation, ...]  # Each comes after those that it rests on.

    def __call__(self, *terms: Any) -> Instance:
        """The fact for these values of its variables. A variable that is given `...` stays universally quantified."""
        return _make(Instance, formula=self.logic._instance(self.variables, self.body, terms), source=self)


class Definition(NamedTuple):
    """`symbol` stands for `body`. For a ∀, `exceptions` give values that falsify it if any do."""

    symbol: z3.FuncDeclRef
    meaning: str
    variables: tuple[Term, ...]
    body: Term
    exceptions: tuple[z3.FuncDeclRef, ...]
    fact: Fact


def _plain(name: str) -> str:
    if type(name) is not str or not _NAME.fullmatch(name):
        raise ValueError(f"the name {name!r} is not letters, digits and underscores")
    return name


def _union(parts: Iterable[Iterable[Made]]) -> tuple[Made, ...]:
    return tuple(dict.fromkeys(each for part in parts for each in part))


class Logic:
    def __init__(self, sorts: Mapping[str, Any]) -> None:
        """`sorts` has that of each variable, by its name."""
        self._variables = {_plain(name): z3.Const(name, sort) for name, sort in sorts.items()}
        self._definitions: dict[str, Definition] = {}
        self._declared = {name: variable.decl() for name, variable in self.variables.items()}
        self._scanned: dict[int, tuple[Term, frozenset[str], int]] = {}

    @property
    def variables(self) -> Mapping[str, Term]:
        return MappingProxyType(self._variables)

    @property
    def definitions(self) -> Mapping[str, Definition]:
        return MappingProxyType(self._definitions)

    def _scan(self, term: Term) -> tuple[frozenset[str], int]:
        """The names in a term, and how many quantifiers it needs around it. Refuses all but first-order arithmetic."""
        if term.get_id() not in self._scanned:
            if term.sort_kind() not in _SORTS:
                raise ValueError(f"the sort {term.sort()} is not allowed")
            parts = [] if z3.is_var(term) else [self._scan(child) for child in term.children()]
            names = frozenset[str]().union(*(names for names, _ in parts))
            loose = max((loose for _, loose in parts), default=0)
            if z3.is_var(term):
                loose = z3.get_var_index(term) + 1
            elif z3.is_quantifier(term):
                loose = max(loose - term.num_vars(), 0)
            elif (symbol := term.decl()).kind() not in _OPERATIONS:
                raise ValueError(f"the operation {symbol} is not allowed")
            elif symbol.kind() == z3.Z3_OP_UNINTERPRETED:
                if not self._declared.setdefault(_plain(symbol.name()), symbol).eq(symbol):
                    raise ValueError(f"{symbol} names two things")
                names |= {symbol.name()}
            self._scanned[term.get_id()] = term, names, loose
        return self._scanned[term.get_id()][1:]

    def names_in(self, term: Term) -> frozenset[str]:
        names, loose = self._scan(term)
        if loose:
            raise ValueError("a term has a bound variable outside its quantifier")
        return names

    def _parse(self, formula: Formula) -> tuple[tuple[Term, ...], Term]:
        names = list(signature(formula).parameters)
        variables = tuple(self.variables[name] for name in names)
        body = formula(*variables)
        if undeclared := (self.names_in(body) & self.variables.keys()) - set(names):
            raise ValueError(f"the formula has the variables {sorted(undeclared)} free")
        return variables, body

    def _instance(self, variables: tuple[Term, ...], body: Term, terms: Iterable[Any]) -> Term:
        quantified, substitutions = [], []
        for variable, term in zip(variables, terms, strict=True):
            if term is ...:
                quantified.append(value := z3.FreshConst(variable.sort(), "any"))
            else:
                self.names_in(value := variable.sort().cast(term))
            substitutions.append((variable, value))
        formula = z3.substitute(body, *substitutions)
        return z3.ForAll(quantified, formula) if quantified else formula

    def _fact(self, name: str, variables: tuple[Term, ...], body: Term, **fields: object) -> Fact:
        if not z3.is_bool(body):
            raise ValueError("a fact must be a formula")
        fields = {"meaning": "", "premises": (), "steps": (), **fields}
        return _make(Fact, logic=self, name=name, variables=variables, body=body, **fields)

    def _own(self, fact: object) -> Fact:
        if type(fact) is not Fact or fact.logic is not self:
            raise ValueError("a ground must be a fact of the same logic, or the hypothesis of its own induction")
        return fact

    def _derive(
        self, name: str, variables: tuple[Term, ...], body: Term, given: Iterable[Instance], induction: object = None
    ) -> Fact:
        instances = list(given)
        if any(type(each) is not Instance for each in instances):
            raise ValueError("a step's grounds must be instances")
        sources = (each.source for each in instances if each.source is not induction)
        grounds = [self._own(source) for source in sources]
        step = Obligation(name, tuple(each.formula for each in instances), body)
        steps = (*_union(fact.steps for fact in grounds), step)
        return self._fact(name, variables, body, premises=_union(fact.premises for fact in grounds), steps=steps)

    def premise(self, name: str, meaning: str, formula: Formula) -> Fact:
        if not meaning:
            raise ValueError("a premise must say what it means")
        premise = self._fact(name, *self._parse(formula), meaning=meaning)
        vars(premise)["premises"] = (premise,)
        return premise

    def prove(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """`by` takes the same variables, and gives the instances from which Z3 is to derive the formula."""
        variables, body = self._parse(formula)
        return self._derive(name, variables, body, by(*variables))

    def by_induction(self, name: str, formula: Formula, by: Reasons) -> Fact:
        """On the first variable, n. `by` first takes the hypothesis: the formula for any natural number below n."""
        variables, body = self._parse(formula)
        n, induction = variables[0], object()
        if not z3.is_int(n):
            raise ValueError("induction is over whole numbers")

        def earlier(number: Term, *rest: Any) -> Instance:
            number = n.sort().cast(number)
            hypothesis = z3.Implies(z3.And(number >= 0, number < n), self._instance(variables, body, (number, *rest)))
            return _make(Instance, formula=hypothesis, source=induction)

        return self._derive(name, variables, body, by(earlier, *variables), induction)

    def discharge(self, fact: Fact, premise: Fact, by: Reasons) -> Fact:
        """The same fact, with a proof in place of one premise. It keeps that premise if the proof needs it too."""
        if premise not in self._own(fact).premises:
            raise ValueError(f"{fact.name} has no such premise")
        proof = self._derive(premise.name, premise.variables, premise.body, by(*premise.variables))
        premises = _union([(each for each in fact.premises if each is not premise), proof.premises])
        steps = _union([proof.steps, fact.steps])
        return self._fact(fact.name, fact.variables, fact.body, premises=premises, steps=steps)

    def _new_symbol(self, name: str, arguments: Iterable[Term], sort: z3.SortRef) -> z3.FuncDeclRef:
        if _plain(name) in self._declared:
            raise ValueError(f"the name {name} is used twice")
        self._declared[name] = z3.Function(name, *(each.sort() for each in arguments), sort)
        return self._declared[name]

    def choose(self, name: str, formula: Formula) -> tuple[Any, Fact]:
        """Name a witness: a new function that gives the last variable from the others.

        Returns it, and the fact that if any value makes the formula true, the function's value does.
        """
        variables, body = self._parse(formula)
        *arguments, chosen = variables
        function = self._new_symbol(f"chosen_{name}", arguments, chosen.sort())
        body_at_witness = z3.substitute(body, (chosen, function(*arguments)))
        return function, self._fact(name, variables, z3.Implies(body, body_at_witness))

    def define(self, name: str, meaning: str, formula: Formula, for_all: int = 0) -> Definition:
        """A new function that stands for the term, or for its truth at all values of its last `for_all` variables."""
        variables, body = self._parse(formula)
        arguments, bound = variables[: len(variables) - for_all], variables[len(variables) - for_all :]
        symbol = self._new_symbol(name, arguments, body.sort())
        exceptions = tuple(self._new_symbol(f"{name}_fails_at_{each}", arguments, each.sort()) for each in bound)
        head = symbol(*arguments)
        unfolded = head == body
        if bound:
            at_exceptions = [(each, exception(*arguments)) for each, exception in zip(bound, exceptions, strict=True)]
            unfolded = z3.And(z3.Implies(head, body), z3.Implies(z3.substitute(body, *at_exceptions), head))
        for each in reversed(bound):
            body = z3.ForAll([each], body)
        fact = self._fact(name, variables, unfolded)
        self._definitions[name] = Definition(symbol, meaning, arguments, body, exceptions, fact)
        return self.definitions[name]
