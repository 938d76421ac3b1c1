"""The walk-throughs, followed as a reader would."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import patrolcheck
from patrolcheck.cli.main import main

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/planners.md").read_text()


def test_its_code_is_that_of_the_examples():
    blocks = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    files = [
        (ROOT / "examples" / name).read_text() for name in ("my_planner.py", "test_my_planner.py", "array_policy.py")
    ]
    assert [text.endswith(block) for text, block in zip(files, blocks, strict=True)] == [True] * 3


def test_its_commands_do_what_it_says(cli):
    shutil.copytree(ROOT / "examples", "examples")
    answers = [cli(*shlex.split(line)) for line in re.findall(r"^patrolcheck (.*)", PAGE, re.MULTILINE)]
    (_, bench), (_, found), _, _, (_, worst), (_, proof), (_, wrapped) = answers
    assert [code for code, _ in answers] == [0, 1, 1, 0, 1, 0, 0]
    assert len(bench["results"]) == 6
    assert all(row["ratio_to_bound"] > 1 for row in bench["results"])
    assert found["statement"] in Path("found/explanation.md").read_text()
    assert worst["worst_ratio"] > 1
    assert proof["verdict"] == "proved"
    assert wrapped["results"][0]["ratio_to_bound"] > 1


def commands_of(page):
    return [
        shlex.split(line) for line in re.findall(r"^(?:\$ )?patrolcheck (.*)", (ROOT / page).read_text(), re.MULTILINE)
    ]


def test_the_page_on_conjectures_does_what_it_says(cli):
    shutil.copytree(ROOT / "examples", "examples")
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/conjectures.md").read_text(), re.DOTALL)[1]
    assert Path("examples/pinwheel.py").read_text().endswith(code)
    codes, (found, solved, certified, mended) = zip(
        *(cli(*words) for words in commands_of("docs/conjectures.md")), strict=True
    )
    assert codes == (1, 1, 0, 0)
    assert (found["verdict"], mended["verdict"]) == ("refuted", "unrefuted")
    assert sorted(solved["conflict"].values()) == ["2", "3", "6"]
    assert certified["status"] == "infeasible"


def test_the_readme_shows_what_its_commands_print(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    assert [main(words) for words in commands_of("README.md")] == [1, 0]
    printed = " ".join(capsys.readouterr().out.split())
    shown = re.findall(r"```console\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    lines = [" ".join(line.split()) for block in shown for line in block.splitlines() if line[0] not in "$…"]
    assert len(lines) > 3
    assert not [line for line in lines if line not in printed]


def test_the_page_on_a_site_does_what_it_says(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(sheet := patrolcheck.example("site").read_text())
    assert "".join(sheet.splitlines(keepends=True)[:4]) in (ROOT / "docs/site.md").read_text()
    commands = re.findall(r"^(?:\$ )?patrolcheck (.*)", (ROOT / "docs/site.md").read_text(), re.MULTILINE)
    assert commands
    assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)
    out, page = capsys.readouterr().out, Path("plan.html").read_text()
    assert re.search(r"^agents +3\nat least +3$", out, re.MULTILINE)
    assert max(map(len, out.splitlines())) <= 80
    assert all(
        part in page for part in ("A patrol of site.csv", "No smaller fleet", "Timetable", "slack", "one agent is lost")
    )


def test_the_page_on_the_paper_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(ROOT / "docs/paper.md"), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert (failed, tried > 20) == (0, True)
    assert Path("paper.png").exists()


def test_the_readme_shows_the_test_of_the_examples_and_that_passes(monkeypatch):
    shown = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    assert (ROOT / "examples/test_my_algorithms.py").read_text().endswith(shown)
    monkeypatch.syspath_prepend(ROOT / "examples")
    runpy.run_path(ROOT / "examples/test_my_algorithms.py")["test_the_paper"]()
