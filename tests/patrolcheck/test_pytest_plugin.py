"""The pytest plugin."""

from tests.patrolcheck.support import python, write


def test_the_pytest_plugin_leaves_other_projects_alone(tmp_path):
    test = "from impl.model.maps import MINE\ndef test(): assert MINE"
    write(
        tmp_path,
        {"impl/__init__.py": "", "impl/model/__init__.py": "", "impl/model/maps.py": "MINE = 1", "test_mine.py": test},
    )
    assert "1 passed" in python(tmp_path, "-m", "pytest", "-q").stdout
