from fractions import Fraction as F

import pytest

import patrolcheck.planners


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_explicit_tsplib_layout(saved, layout, weights):
    text = (
        "TYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : "
        f"{layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )
    edges = patrolcheck.read_map(saved(text)).edges
    assert [time for (u, v), time in edges.items() if u < v] == [1, 2, 3, 4, 5, 6]
    assert [edges[v, u] for u, v in edges if u < v] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("metric", "point", "length"),
    [("EUC_2D", "1.5 2", 3), ("EUC_2D", "1 1", 1), ("CEIL_2D", "1 1", 2), ("ATT", "10 0", 4), ("GEO", "-1.30 0", 167)],
)
def test_tsplib_rounding(saved, metric, point, length):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\n"
    assert patrolcheck.read_map(saved(text)).min_edge == length


@pytest.mark.parametrize(
    "body",
    [
        "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nEOF",
        "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 10 5",
    ],
)
def test_critical_times_are_deadlines(tmp_path, body):
    (file := tmp_path / "map.npcc").write_text(f"NAME: x\nDIMENSION: 3\nCRITICAL_TIMES : 7 8.5\n9 \n{body}")
    assert patrolcheck.read_map(file).deadlines == (7, F(17, 2), 9)
    file.write_text(file.read_text().replace("8.5", ""))
    with pytest.raises(patrolcheck.InputError, match="3 CRITICAL_TIMES, not 2"):
        patrolcheck.read_map(file)
