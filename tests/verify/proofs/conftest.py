import pytest

from verify.proofs import obligations


@pytest.fixture
def impatient(monkeypatch):
    """A false step may leave Z3 searching for a model."""
    monkeypatch.setattr(obligations, "_TIMEOUT_MS", 3000)
