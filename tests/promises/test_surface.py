"""Today's public surface holds all that each release had."""

import os

import pytest

from tests.promises.breaks import breaks
from tests.promises.command_surface import DEMO, RUNS, parser_surface, quick_surface, run_surface
from tests.promises.python_surface import python_surface
from tests.promises.running import beside_the_inputs, command, recorded, releases

_OF_THE_DEMO = f"$ patrolcheck {DEMO} --json"

# Where the releases disagree, or a default is only spelled anew. Nothing joins this list that both releases had.
EXCUSED = {
    "2ce726a": [
        # Either may be passed there, and either form of `by_hand`: see test_claim_arguments.py.
        "patrolcheck.claims.Claim: parameter obligations is now keyword_only",
        "patrolcheck.claims.Claim: parameter by_hand has the default (), not ''",
        "Claim().by_hand: is now sequence, not text",
        # None means 5, unless `min_nodes` is more.
        "patrolcheck.generators.maps: parameter max_nodes has the default None, not 5",
        "patrolcheck.generators.problems: parameter max_nodes has the default None, not 5",
        # None means max, unless a certificate brings its own objective.
        *(
            f"$ patrolcheck {name} --objective: has the default None, not 'max'"
            for name in ("compare", "discretize", "evaluate", "plot", "recur", "report", "solve")
        ),
        # A plain int in a user's Outcome was printed as a number. Since 5be6716 every exact number is a string.
        "$ patrolcheck hunt mine.py:short_period --out found --json: key .promised is now text, not number",
        "$ patrolcheck replay found --claim mine.py:short_period --json: key .promised is now text, not number",
        # Evidence was a dict, and is a typed record since 5be6716.
        "compare().solutions[].proofs[].evidence: is now object, not mapping",
        "solve().proofs[].evidence: is now object, not mapping",
    ]
}


def test_the_public_surface_holds_all_that_each_release_had():
    known = {fact for release in releases() for fact in recorded(release, "surface")}
    with beside_the_inputs():
        today = quick_surface(known) | python_surface()
    found = {}
    for release in releases():
        promised = {path: fact for path, fact in recorded(release, "surface").items() if path != _OF_THE_DEMO}
        found[release] = sorted(breaks(promised, today))
    assert found == {release: sorted(EXCUSED.get(release, [])) for release in releases()}


def test_every_command_has_a_run():
    commands = {path for path, fact in parser_surface().items() if fact["kind"] == "command"}
    assert commands - {"$ patrolcheck", "$ pytest"} == {f"$ patrolcheck {line.split()[0]}" for line in [*RUNS, DEMO]}


def test_with_no_objective_it_is_max():
    with beside_the_inputs():
        costs = [
            command(f"evaluate maps/yard.json round.json {flag}")[1]["cost"]
            for flag in ("", "--objective max", "--objective weighted-max")
        ]
    assert costs == ["6", "6", "12"]


@pytest.mark.skipif("PATROLCHECK_DEMO" not in os.environ, reason="it takes over a minute: set PATROLCHECK_DEMO=1")
def test_the_demo_prints_all_that_it_did():
    with beside_the_inputs():
        printed = run_surface([DEMO])
    for release in releases():
        assert breaks({_OF_THE_DEMO: recorded(release, "surface")[_OF_THE_DEMO]}, printed) == []
