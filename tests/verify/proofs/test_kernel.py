"""Each misuse tries to get a false fact out of the kernel, with no premise."""

import copy
import dataclasses
import operator

import pytest
import z3

from verify.proofs.kernel import Fact, Instance, Logic
from verify.proofs.vocabulary import Int, new_logic

FALSE, TRUE = z3.BoolVal(False), z3.BoolVal(True)
M, N = z3.Ints("m0 n")


def false_from(logic, *instances):
    return logic.prove("false", lambda: FALSE, lambda: instances)


def truth(logic):
    return logic.prove("true", lambda: TRUE, lambda: [])


def variable_of_another_logic(logic):
    copied, fact = logic.choose("copy", lambda k: k == M)
    return Logic({"m0": Int}).prove("all", lambda m0: copied() == m0, lambda m0: [fact(m0)])


def kept_hypothesis(logic):
    kept = []
    logic.by_induction("absurd", lambda n: n < 0, lambda earlier, n: kept.append(earlier(n - 1)) or [])
    return logic.prove("leak", lambda n: n <= 0, lambda n: kept)


def recursive_definition(logic):
    loop = z3.RecFunction("loop", Int, Int)
    z3.RecAddDefinition(loop, M, loop(M) + 1)
    return logic.prove("odd", lambda: loop(0) != loop(0), lambda: [])


def named_before_it_is_chosen(logic):
    logic.choose("one", lambda k: k == z3.Function("chosen_two", Int)() + 1)
    return logic.choose("two", lambda k: k == z3.Function("chosen_one", Int)() + 1)


class Forged(Instance):
    def __init__(self, source):
        vars(self).update(formula=FALSE, source=source)


REFUSED = {
    "same logic": [
        lambda logic: false_from(logic, new_logic().choose("w", lambda k: k == 1)[1](1)),
        variable_of_another_logic,
        kept_hypothesis,
        lambda logic: logic.by_induction(
            "outer",
            lambda n: n < 0,
            lambda e, n: [logic.by_induction("inner", lambda n: n <= 0, lambda _, n: [e(0)])(1)],
        ),
        lambda logic: logic.discharge(new_logic().premise("p", "False.", lambda: FALSE), truth(logic), lambda: []),
    ],
    "used twice": [
        lambda logic: logic.choose("c", lambda k: k == z3.Function("chosen_c", Int)() + 1),
        lambda logic: [logic.choose("root", formula) for formula in (lambda k: k == 0, lambda k: k == 1)],
        lambda logic: logic.define("liar", "", lambda: z3.Not(z3.Bool("liar"))),
        lambda logic: logic.define("n", "", lambda: TRUE),
        named_before_it_is_chosen,
    ],
    "only a Logic makes": [
        lambda logic: Fact("false", (), FALSE),
        lambda logic: Instance(FALSE, truth(logic)),
        lambda logic: dataclasses.replace(truth(logic), body=FALSE),
    ],
    "not letters": [
        *(lambda logic, name=name: logic.define(name, "", lambda: TRUE) for name in (0, "yes\0", "any!7")),
        lambda logic: logic.premise("captured", "It has a name that Z3 may make.", lambda: z3.Int("any!7") == 0),
    ],
    "does not support item assignment": [lambda logic: operator.setitem(logic.variables, "t", z3.Int("t"))],
    "cannot assign": [lambda logic: setattr(copy.copy(truth(logic)), "body", FALSE)],
    "must be instances": [
        lambda logic: false_from(logic, FALSE),
        lambda logic: false_from(logic, Forged(truth(logic))),
    ],
    "not callable": [lambda logic: logic.by_induction("a", lambda n: n != n, lambda e, n: [e(n - 1).source(n)])],
    "free": [
        lambda logic: logic.premise("captured", "It mentions another fact's variable.", lambda x: x > N),
        lambda logic: logic.choose("c", lambda k: z3.ForAll([M], z3.Implies(M == N, k == M))),
    ],
    "names two things": [lambda logic: logic.prove("a", lambda n: n == z3.Real("n"), lambda n: [])],
    "outside its quantifier": [
        lambda logic: logic.choose("c", lambda k: k == z3.Var(0, Int)),
        lambda logic: logic.prove("same", lambda n, k: n + k == k + n, lambda n, k: [])(z3.Var(0, Int), ...),
    ],
    "not allowed": [recursive_definition, lambda logic: logic.choose("c", lambda k: z3.K(Int, k) == z3.K(Int, 0))],
    "whole numbers": [lambda logic: logic.by_induction("reals", lambda x: x < 0, lambda earlier, x: [])],
    "must be a formula": [lambda logic: logic.prove("number", lambda n: n + 1, lambda n: [])],
    "no such premise": [lambda logic: logic.discharge(truth(logic), truth(logic), lambda: [])],
}


@pytest.mark.parametrize(("why", "misuse"), [(why, each) for why, listed in REFUSED.items() for each in listed])
def test_a_misuse_is_refused(why, misuse):
    with pytest.raises((ValueError, TypeError, AttributeError), match=why):
        misuse(new_logic())


@pytest.mark.parametrize("numbers", [lambda n: [n], lambda n: [n - 1, -1, n + 1]])
def test_a_hypothesis_is_only_about_smaller_natural_numbers(numbers):
    absurd = new_logic().by_induction("absurd", lambda n: n != n, lambda earlier, n: list(map(earlier, numbers(n))))
    assert [step.status for step in absurd.steps] == ["failed"]


def test_a_proof_takes_the_place_of_a_premise_unless_it_needs_that_premise():
    logic = new_logic()
    large = logic.premise("large", "It is above 5.", lambda: M > 5)
    positive = logic.premise("positive", "It is above 0.", lambda: M > 0)
    fact = logic.prove("not zero", lambda: M != 0, lambda: [positive()])
    joined = logic.discharge(fact, positive, lambda: [large()])
    assert joined.premises == (large,)
    assert [step.status for step in joined.steps] == ["proved", "proved"]
    assert logic.discharge(fact, positive, lambda: [fact(), positive()]).premises == (positive,)
    assert logic.discharge(fact, positive, lambda: []).steps[0].status == "failed"


def test_a_definition_for_all_values_is_not_shown_by_one_value():
    logic = new_logic()
    is_least = logic.define("is_least", "", lambda n, k: n <= k, for_all=1)
    assert logic.prove("one", lambda: is_least.symbol(0), lambda: [is_least.fact(0, 1)]).steps[0].status == "failed"
    assert (
        logic.prove("none", lambda: z3.Not(is_least.symbol(0)), lambda: [is_least.fact(0, -1)]).steps[0].status
        == "proved"
    )
