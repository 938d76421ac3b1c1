"""Mutate sample files and read them. Any input must give a result or an InputError, which is exit code 2.

`make fuzz` runs this for long; the tests run it briefly.
"""

import random
import re
import sys
import tempfile
import warnings
from pathlib import Path

import patrolcheck
from tests.samples import LOGS, MAPS

TOKENS = [
    *[
        "0",
        "-1",
        "1e999999999",
        "1e99",
        "1e-99",
        "1/0",
        "1/3",
        "nan",
        "2000000000",
        "0.30000000000000004",
        "1,5",
        "1.234,5",
        "null",
        "true",
        "[]",
        "{}",
        "[[1]]",
        '""',
        '"',
        ",",
        ";",
        "<",
        ">",
        "&",
        "é",
    ],
    *["", "\n", "\r", "\0", "\t", "9" * 5000, "9" * 19, '"\\ud800"', "٣", "²"],
]


def mutated(text, draw):
    parts = re.findall(r'[\w.]+|"[^"\n]*"|.|\n', text)
    for _ in range(draw.choice([1, 1, 2, 4])):
        place, other = draw.randrange(len(parts)), draw.randrange(len(parts))
        edits = [
            [draw.choice(TOKENS)],
            [f'"{draw.choice(TOKENS)}"'],
            [parts[other]],
            parts[other : other + 9],
            [parts[place], draw.choice(TOKENS)],
        ]
        parts[place : place + draw.choice([1, 1, 1, 5])] = draw.choice(edits)
    data = "".join(parts).encode(draw.choice(["utf-8"] * 6 + ["utf-16", "cp1252"]), "replace")
    return data[: draw.randrange(len(data) + 1)] if draw.random() < 0.1 else data


def fuzz(rounds, seed, folder):
    """How many inputs were read, and how many refused."""
    draw, file, read = random.Random(seed), Path(folder, "input"), 0
    file.write_text(MAPS["csv"])
    map = patrolcheck.read_map(file)
    for _ in range(rounds):
        name = draw.choice([*MAPS, *LOGS, *LOGS])
        file.write_bytes(mutated((MAPS | LOGS)[name], draw))
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                if name in MAPS:
                    weight = draw.choice([None, None, "shape", "travel_time"]) if name == "sumo" else None
                    patrolcheck.write(
                        patrolcheck.read_map(file, weight=weight, largest_component=draw.random() < 0.5), file
                    )
                else:
                    patrol = patrolcheck.read_patrol(map, file)
                    str(patrolcheck.evaluate(map, patrol, objective=draw.choice(["max", "average", "norm:2"])))
                    if isinstance(patrol, patrolcheck.Strategy):
                        patrolcheck.recur(map, patrol, 1)
            read += 1
        except patrolcheck.InputError:
            pass
        except Exception as error:
            raise AssertionError(f"{name}: {file.read_bytes()[:2000]!r}") from error
    return read, rounds - read


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print("read {}, refused {}".format(*fuzz(int(sys.argv[1]), int(sys.argv[2]), scratch)))
