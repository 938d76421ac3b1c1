import pytest


@pytest.fixture
def no_work(monkeypatch):
    def work(*_, **__):
        raise AssertionError("the work began")

    for name in [
        "verify.solve.solve",
        "verify.fleets.fewest_agents",
        "verify.explore.verdicts.explore",
        "properties.search.hunt.hunt",
        "patrolcheck._api.check.check_claim",
        "patrolcheck.studies.runner._locally",
    ]:
        monkeypatch.setattr(name, work)
