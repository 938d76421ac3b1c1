"""Which margins are worked out."""

import patrolcheck


def test_a_long_log_gets_its_costly_margins_only_if_asked():
    log = patrolcheck.simulate("example:campus", 25, 70_000)
    assert "--margins" in str(patrolcheck.evaluate(log.map, log))
    assert len(patrolcheck.evaluate(log.map, log, margins=True).if_lost) == 25
