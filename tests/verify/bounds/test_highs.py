"""The wrapper of HiGHS."""

import highspy
import networkx as nx
import pytest

import patrolcheck
from impl.model.problem import Problem
from tests.support import checked_proofs
from verify.bounds.highs import Highs, HighsFailed


def test_a_users_own_highs_threads_do_not_silence_ours():
    def users_model_runs():
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", 2)
        own.addVar(0, 1)
        return own.run() == highspy.HighsStatus.kOk

    assert users_model_runs()
    assert checked_proofs(Problem(patrolcheck.read_map(nx.cycle_graph(6), weight=1), 2), ["moats"], 10)[-1].bound == 3
    assert users_model_runs()


def test_a_call_that_highs_refuses_is_an_error():
    with pytest.raises(HighsFailed, match="refused changeColCost"):
        Highs().changeColCost(5, 1.0)
