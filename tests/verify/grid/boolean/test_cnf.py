"""The formula that the checker rebuilds from a problem."""

import hashlib
import math
from fractions import Fraction as F

import numpy as np
import pytest

from tests.support import make_map
from tests.verify.grid.support import limits
from verify.grid.boolean.cnf import Encoding


def digest(formula):
    clauses = sorted(sorted(part[:-1].tolist()) for part in np.split(formula, np.flatnonzero(formula == 0) + 1)[:-1])
    return len(clauses), hashlib.sha256(repr(clauses).encode()).hexdigest()[:8]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ({"agents": 3}, (1066, "29b38f56")),
        ({"ceiling": math.inf}, (488, "fefbe6a2")),
        ({"objective": "norm:1", "ceiling": F(9)}, (2323, "5f66c93a")),
        ({"objective": "norm:1.5", "banned": ((F(5, 2), F(0), F(3), F(9)),)}, (2021, "56dc1e5c")),
        (
            {"map": make_map("ab1 bc2 ca1 ba3", both_ways=False, deadlines={"b": 0}), "objective": "average"},
            (1727, "6b9a0f42"),
        ),
    ],
)
def test_the_formula_is_the_one_that_stored_certificates_refer_to(question, expected):
    """A certificate holds no formula, so with a weaker one it would stop being valid. Exhaustive search is what
    shows the formula to be right.
    """
    encoding = Encoding(limits(**question), 10**7)
    handover = [*range(1, encoding.agents), 0]
    parts = (
        encoding.symmetry_breaking(2),
        encoding.horizon(0, 3),
        encoding.horizon(3, 9),
        encoding.periodic(2, handover),
    )
    assert digest(np.concatenate(parts)) == expected
