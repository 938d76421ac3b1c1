"""Text fits a terminal."""

import re
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import patrolcheck
from patrolcheck import Problem, planners
from patrolcheck._text.display import as_text
from patrolcheck._text.layout import width_of
from patrolcheck.cli.parser import build_parser

WORDS = st.text("abc界9.-/", min_size=1, max_size=30)
CELLS = st.lists(WORDS, min_size=1, max_size=6).map(" ".join)


@given(st.dictionaries(CELLS, CELLS, max_size=3), st.lists(CELLS, min_size=1, max_size=9, unique=True), st.data())
def test_any_result_fits_80_columns_with_its_words_whole(facts, keys, data):
    rows = [{key: data.draw(CELLS) for key in keys} for _ in range(2)]
    text = as_text(facts | {"rows": rows})
    assert max(map(width_of, text.splitlines())) <= 80
    assert {word for entries in (facts, *rows) for pair in entries.items() for word in " ".join(pair).split()} <= set(
        text.split()
    )


def test_help_and_answers_fit_80_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    parser = build_parser()
    commands = next(action for action in parser._actions if action.dest == "command").choices.values()
    campus = patrolcheck.read_map("example:campus")
    tour = planners.cyclic(Problem(campus, 3))
    best = patrolcheck.solve(campus, 3, step=7, engine="bounds,heuristics", time_limit=2)
    results = (
        best,
        patrolcheck.evaluate(campus, tour),
        patrolcheck.replay(Path(__file__).parents[3] / "reports/counterexamples/lemma2"),
    )
    for text in [*(each.format_help() for each in (parser, *commands)), *map(str, results)]:
        assert not [line for line in text.splitlines() if width_of(line) > 80]
    assert re.search(r"^gap +[\d.]+%$", str(best), re.MULTILINE)
    assert "routes:" in str(best)
    assert "gate" in str(best)
