"""Stored evidence with a malformed array is never valid, and never ends in a traceback."""

import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import patrolcheck

FROZEN = Path(__file__).parents[2] / "frozen" / "format-3" / "certificates"
SAMPLES = ("dead-zones", "dead-zones-laps", "dead-zones-radix", "dead-sums", "dead-sums-team")
DAMAGE = {
    "missing": lambda array: None,
    "empty": lambda array: array[:0],
    "cut short": lambda array: array[:-1],
    "doubled": lambda array: np.concatenate([array, array]),
    "one number": lambda array: np.array(0),
    "long and empty": lambda array: np.zeros((2**40, 0), dtype=np.int64),
    "floats": lambda array: array + 0.5,
    "text": lambda array: array.astype(str),
    "objects": lambda array: array.astype(object),
    "unsigned": lambda array: array.astype(np.uint64),
    "hugely negative": lambda array: np.full(array.shape, -(2**63)),
    "huge": lambda array: np.full(array.shape, 2**63 - 1),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_malformed_array_is_invalid_or_a_clear_error(tmp_path, sample, damage):
    shutil.copytree(FROZEN / sample, tmp_path, dirs_exist_ok=True)
    assert patrolcheck.certify(tmp_path).valid
    (file,) = tmp_path.glob("*.npz")
    arrays = dict(np.load(file))
    assert len(arrays) == 5
    for name, array in arrays.items():
        if name == "ranks" and "huge" in damage:  # Any whole number is a rank.
            continue
        damaged = arrays | {name: DAMAGE[damage](array)}
        np.savez(file, **{key: value for key, value in damaged.items() if value is not None})
        with suppress(patrolcheck.InputError):
            assert not patrolcheck.certify(tmp_path).valid, name
