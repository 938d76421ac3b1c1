import patrolcheck
from tests.patrolcheck.formats.support import warnings_are_errors

pytestmark = warnings_are_errors


def test_no_deadlines_is_not_shown_as_no_violations():
    log = patrolcheck.simulate("example:campus", 2, 3000)
    for result in (patrolcheck.evaluate(log.map, log), patrolcheck.discretize(log.map, log, 1)):
        for shown in (str(result), result._repr_html_()):
            assert "the map has none" in shown
            assert "violations" not in shown
            assert "meets" not in shown
    assert patrolcheck.evaluate(log.map, log).summary()["deadline_violations"] == []
