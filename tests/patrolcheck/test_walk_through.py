"""docs/planners.md, followed as a reader would."""

import re
import shlex
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/planners.md").read_text()


def test_its_code_is_that_of_the_examples():
    blocks = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    files = [(ROOT / "examples" / name).read_text() for name in ("my_planner.py", "test_my_planner.py")]
    assert [text.endswith(block) for text, block in zip(files, blocks, strict=True)] == [True, True]


def test_its_commands_do_what_it_says(cli):
    shutil.copytree(ROOT / "examples", "examples")
    answers = [cli(*shlex.split(line)) for line in re.findall(r"^patrolcheck (.*)", PAGE, re.MULTILINE)]
    (_, bench), (_, found), _, _, (_, worst), (_, proof) = answers
    assert [code for code, _ in answers] == [0, 1, 1, 0, 1, 0]
    assert len(bench["results"]) == 6 and all(row["ratio_to_bound"] > 1 for row in bench["results"])
    assert found["statement"] in Path("found/explanation.md").read_text()
    assert worst["worst_ratio"] > 1 and proof["verdict"] == "proved"
