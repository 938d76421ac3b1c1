"""Tables of results, as files."""

from patrolcheck.formats.tables.results import latex_table


def test_names_stay_plain_text_in_latex():
    assert r"a\_b \& \textbackslash{}input\{x\} & 1 $\pm$ 2 \\" in latex_table(
        [["x", "y"], [r"a_b & \input{x}", "1 ± 2"]], "lr"
    )
