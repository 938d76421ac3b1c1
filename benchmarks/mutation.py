"""Mutation testing of `impl/` with mutmut, on a copy in mutants/.

mutmut passes over decorated functions, so the copy applies decorators by assignment. That brings in the kernels,
which run there as plain Python. `mutation_survivors.toml` gives the reasons for mutants that cannot be killed.
"""

import ast
import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path

from benchmarks.common import publish
from verify.portfolio.workers import cores

ROOT = Path(__file__).parent.parent
WORK = ROOT / "mutants"
SURVIVED = (0, 5, 33)  # The tests passed, or none reaches the mutant.
CONFIGURATION = """
[tool.mutmut]
source_paths = ["impl"]
also_copy = ["properties", "verify"]
pytest_add_cli_args_test_selection = ["tests/impl"]
pytest_add_cli_args = ["-p", "no:patrolcheck", "-p", "no:xdist", "--tb=no", "--assert=plain"]
timeout_multiplier = 2.0
timeout_constant = 2.0
use_git_change_detection = false

[tool.pytest.ini_options]
pythonpath = ["."]
addopts = "--import-mode=importlib"
"""


class Undecorate(ast.NodeTransformer):
    def visit_FunctionDef(self, node):
        names = [ast.unparse(decorator) for decorator in node.decorator_list]
        if names not in (["kernel"], ["helper"], ["property"], ["cached_property"]):
            return node
        node.decorator_list = []
        return [node, ast.parse(f"{node.name} = {names[0]}({node.name})").body[0]]


def run_mutmut(patterns):
    """An earlier run's results are kept unless impl/ has changed. Patterns such as 'impl.costs.*' choose mutants."""
    sources = {
        path.name: ast.unparse(Undecorate().visit(ast.parse(path.read_text()))) for path in (ROOT / "impl").glob("*.py")
    }
    unchanged = all(
        (copy := WORK / "impl" / name).exists() and copy.read_text() == text for name, text in sources.items()
    )
    if not unchanged:
        shutil.rmtree(WORK, ignore_errors=True)
        (WORK / "impl").mkdir(parents=True)
        for name, text in sources.items():
            (WORK / "impl" / name).write_text(text)
    for folder in ("properties", "verify", "tests"):
        shutil.copytree(ROOT / folder, WORK / folder, dirs_exist_ok=True)
    for meta in (WORK / "mutants" / "impl").glob("*.meta"):  # The tests may have changed, so survivors go again.
        data = json.loads(meta.read_text())
        data["exit_code_by_key"] = {
            name: None if code in SURVIVED else code for name, code in data["exit_code_by_key"].items()
        }
        meta.write_text(json.dumps(data))
    (WORK / "pyproject.toml").write_text(CONFIGURATION)
    subprocess.run(
        [sys.executable, "-m", "mutmut", "run", "--max-children", str(cores()), *patterns],
        cwd=WORK,
        env={**os.environ, "PATROLCHECK_MUTATING": "1", "OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
        check=True,
    )


def exit_codes():
    metas = sorted((WORK / "mutants" / "impl").glob("*.meta"))
    return {name: code for meta in metas for name, code in json.loads(meta.read_text())["exit_code_by_key"].items()}


def survivors():
    """(function, the line before, the line after) for each mutant that no test noticed."""
    alive = {name for name, code in exit_codes().items() if code in SURVIVED}
    for path in sorted((WORK / "mutants" / "impl").glob("*.py")):
        functions = {
            node.name: node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.FunctionDef)
        }
        for name in (name for name in functions if f"impl.{path.stem}.{name}" in alive):
            stem = name.rpartition("__mutmut_")[0]
            old, new = (
                ast.unparse(functions[key]).replace(key, "f").splitlines() for key in (f"{stem}__mutmut_orig", name)
            )
            before, after = next(((a, b) for a, b in zip(old, new, strict=False) if a != b), ("", ""))
            yield f"{path.stem}.{re.sub('^x[_ǁ]', '', stem).replace('ǁ', '.')}", before.strip(), after.strip()


def shared(one, other):
    return next(
        (place for place, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def change(before, after):
    """Only the part that differs, with a little on each side."""
    start = max(shared(before, after) - 20, 0)
    tail = max(shared(before[start:][::-1], after[start:][::-1]) - 12, 0)
    return " ⇒ ".join(line[start : len(line) - tail][:70] for line in (before, after))


def main():
    if "--report" not in sys.argv:
        run_mutmut(sys.argv[1:])
    rules = tomllib.loads(Path(__file__).with_name("mutation_survivors.toml").read_text())["rule"]
    rows, kinds = [], Counter()
    for function, before, after in survivors():
        text = f"{function}: {change(before, after)}"
        rule = next((rule for rule in rules if any(re.search(pattern, text) for pattern in rule["match"])), None)
        kinds[kind := rule["kind"] if rule else "missed"] += 1
        rows.append(
            {
                "function": function,
                "change": change(before, after),
                "kind": kind,
                "reason": rule["reason"] if rule else "No test looks at this.",
            }
        )
    total = sum(code is not None for code in exit_codes().values())
    killed = total - len(rows)
    score = killed / (total - kinds["equivalent"])
    publish(
        "mutation",
        "Mutation testing of impl/",
        "make mutate",
        f"`tests/impl` kills {killed} of the {total} mutants tried, out of {len(exit_codes())}, time-outs "
        "included. Of the survivors, "
        f"{kinds['equivalent']} change no result, "
        f"so **{score:.1%}** of the mutants that change behaviour are killed. The kinds and reasons "
        "are model-labelled.",
        "" if total == len(exit_codes()) else "The run is incomplete. mutmut takes the quickest-tested mutants first.",
        sorted(rows, key=lambda row: row["kind"] == "equivalent"),
    )


if __name__ == "__main__":
    main()
