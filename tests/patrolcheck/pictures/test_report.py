"""The report on a patrol."""

from pathlib import Path

import patrolcheck
from impl.model.problem import Objective
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.lower_bound import bound_in
from patrolcheck.pictures.report import patrol_report
from tests.support import wait_for


def test_every_control_of_a_full_report(opened):
    map = patrolcheck.read_map("example:site", speed="2m/s")
    fleet = patrolcheck.fewest_agents(map, time_limit=300, jobs=1)  # With one job, the patrol is the same each time.
    page = opened(patrol_report(fleet.schedule, Objective(), bound=bound_in(fleet), drawn=bound_in(fleet)))
    assert page.text_content("h1") == "A patrol of site.csv"
    assert "No smaller fleet" in page.text_content(".verdict")
    pressed = page.locator("nav a").count()
    assert pressed == 6
    for link in page.locator("nav a").all():
        link.click()
        section = page.locator(link.get_attribute("href"))
        wait_for(lambda section=section: -1 < section.bounding_box()["y"] < 640)
    with page.expect_download() as download:
        page.click("#csv")
    assert len(Path(download.value.path()).read_text().splitlines()) == 1 + len(
        patrolcheck.timetable(map, fleet.schedule).rows
    )
    page.click("#peak")
    peak = patrolcheck.evaluate(map, fleet.schedule)
    assert clock(map, peak.cost) in page.text_content("#idleness")
    assert page.text_content("#clock") == clock(map, peak.peak_time)
    page.click("#time")
    assert page.text_content("#clock") != clock(map, peak.peak_time)
    page.clock.install()
    page.reload()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 3600"))  # However slow the machine, that is still to come.
    page.clock.run_for(100)  # So that no frame of the play spans the jump.
    reached = []
    for pace in ("slow", "normal"):
        page.select_option("#pace", label=pace)
        page.click("#play")
        page.clock.run_for(1000)
        page.click("#play")
        reached.append(float(page.input_value("#time")))
    assert 3 < (reached[1] - reached[0]) / reached[0] < 5
    assert page.locator("a, button, input, select").count() == pressed + 5
    assert page.locator("#idleness tr:has(td)").count() == 14
    assert page.text_content("caption") == "All 14 nodes"
    # On a phone each figure is the narrow one, at nearly the size that it was drawn for.
    sizes = page.eval_on_selector_all("img", "all => all.map(img => img.width / (img.naturalWidth / 190))")
    assert len(sizes) >= 4
    assert min(sizes) > 75


def test_a_report_bounds_only_what_the_bound_holds_for(cli):
    faults = Path(__file__).parents[2] / "faults" / "compare-ignores-speed"
    files = faults / "map.csv", faults / "run_visits.in", "--out", "page.html"
    assert cli("report", *files)[0] == 0
    assert "No bound is shown" in Path("page.html").read_text()
    assert cli("report", *files, "--speed", 10)[0] == 0
    assert "does better" in Path("page.html").read_text()


def test_a_fleet_that_is_least_only_on_its_grid_is_not_called_least(cli):
    Path("map.csv").write_text("u,v,time,oneway\na,b,2,no\nb,c,2,no\nc,a,2,no\n")
    Path("due.csv").write_text("id,deadline\na,3\nb,3\nc,3\n")
    assert (
        cli("solve", "map.csv", "--nodes", "due.csv", "--fewest-agents", "--step", 2, "--certificate", "plan")[1][
            "at_least"
        ]
        == 3
    )
    assert cli("report", "plan", "--out", "page.html", "--time-limit", 1)[0] == 0
    assert "No smaller fleet can meet them, if agents leave only at multiples of 2." in Path("page.html").read_text()
