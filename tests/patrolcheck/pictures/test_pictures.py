"""What holds of several kinds of picture."""

from pathlib import Path

import pytest
from hypothesis import given, settings

import patrolcheck
from patrolcheck import plots
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.style import new_axes
from properties.search.generators import cases
from tests.patrolcheck.pictures.support import GRAPH, drawn


@settings(max_examples=15)
@given(cases())
def test_any_patrol_can_be_drawn(case):
    for patrol in (case.schedule, case.original):
        for draw in (plots.plot_map, plots.plot_timeline, plots.plot_idleness):
            draw(axes := new_axes(), patrol)
            assert axes.get_title()
            assert axes.lines or axes.collections


@pytest.mark.parametrize(
    ("kind", "suffix", "start"),
    [("map", "svg", b"<?xml"), ("timeline", "pdf", b"%PDF"), ("idleness", "png", b"\x89PNG")],
)
def test_plot_writes_each_format_whatever_the_names(cli, kind, suffix, start):
    patrolcheck.write(GRAPH, "map.json")
    patrolcheck.write(patrolcheck.simulate(GRAPH, 2, 60), "log.csv")
    assert cli("plot", "map.json", "log.csv", "--kind", kind, "--step", 1, "--out", f"picture.{suffix}")[0] == 0
    assert (content := Path(f"picture.{suffix}").read_bytes()).startswith(start)
    assert b"<img" not in content


def test_the_peak_of_a_title_is_marked():
    log = patrolcheck.simulate("example:campus", 3, 9000)
    result, (on_map, over_time) = patrolcheck.evaluate(log.map, log), (new_axes(), new_axes())
    plots.plot_map(on_map, log)
    plots.plot_idleness(over_time, log)
    assert drawn(on_map, "peak")[0] == pytest.approx(positions(log.map)[log.map.index(result.peak_node)])
    assert drawn(over_time, "peak")[0] == pytest.approx([float(result.peak_time), float(result.cost)])
    legend = [text.get_text() for text in on_map.get_legend().get_texts()]
    assert result.peak_node in on_map.get_title()
    assert "trips" in legend[1]
    assert "agent" not in str(legend)
