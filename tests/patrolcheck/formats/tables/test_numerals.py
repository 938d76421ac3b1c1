import networkx as nx
import pytest

import patrolcheck.planners
from tests.patrolcheck.formats.support import (
    CLEAN,
)


@pytest.mark.parametrize(
    "content", [CLEAN.replace("1004", '"1,004"'), CLEAN.replace(",", ";").replace(".", ",").replace("1004", "1.004")]
)
def test_a_mark_that_could_be_either_is_refused(saved, content):
    with pytest.raises(patrolcheck.InputError, match=r"line 4: '1.004' could be a decimal or thousands"):
        patrolcheck.read_patrol(nx.Graph([("café", 7, {"weight": 1.5})]), saved(content))
