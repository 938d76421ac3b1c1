import cvc5
import pytest

from tests.verify.proofs.support import STEPS


def by_cvc5(text):
    solver = cvc5.Solver(cvc5.TermManager())
    parser, answer = cvc5.InputParser(solver), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


@pytest.mark.parametrize("name", STEPS)
def test_z3_proves_each_step_and_cvc5_confirms_it(name):
    assert STEPS[name].status == "proved"
    assert by_cvc5(STEPS[name].smtlib()) == "unsat"
