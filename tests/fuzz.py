"""Mutate sample files and read them. Any input must give a result or an InputError, which is exit code 2.

`make fuzz` runs this for long; the tests run it briefly.
"""

import gzip
import random
import re
import sys
import tempfile
import warnings
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from openpyxl import Workbook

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
    *["", "\n", "\r", "\0", "\t", "9" * 5000, "9" * 19, '"\\ud800"', "٣", "²", "0:10:00", "5min", "(km)", "inf", "-"],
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


def workbook(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := BytesIO())
    return stream.getvalue()


def damaged(data, draw):
    place = draw.randrange(len(data))
    return draw.choice([data[:place], data[:place] + draw.randbytes(1) + data[place + 1 :]])


def mutated_workbook(whole, draw):
    """With the XML of one part mutated, or else one byte of the archive."""
    if draw.random() < 0.3:
        return damaged(whole, draw)
    with ZipFile(BytesIO(whole)) as source, ZipFile(stream := BytesIO(), "w") as target:
        chosen = draw.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 12])
        for name in source.namelist():
            target.writestr(name, mutated(source.read(name).decode(), draw) if name == chosen else source.read(name))
    return stream.getvalue()


def content(name, sheet, draw):
    if name == "waypoints" and draw.random() < 0.3:
        return mutated_workbook(sheet, draw)
    runs = 2 if name in LOGS and draw.random() < 0.2 else 1
    data = mutated((MAPS | LOGS)[name] * runs, draw)
    if draw.random() < 0.05:
        packed = gzip.compress(data, mtime=0)
        return draw.choice([packed, damaged(packed, draw)])
    return data


def options(name, draw):
    weights = ["shape", "travel_time"] if name == "sumo" else [None]
    return {
        "weight": draw.choice([None, None, None, "straight-line", *weights]),
        "speed": draw.choice([1, 1, 1, "5km/h"]),
        "time_unit": draw.choice([None, None, "min"]),
        **{flag: draw.random() < 0.3 for flag in ("largest_component", "merge_nodes", "undirected")},
    }


def fuzz(rounds, seed, folder):
    """How many inputs were read, and how many refused."""
    draw = random.Random(seed)
    file = Path(folder, "input")
    file.write_text(MAPS["csv"])
    map = patrolcheck.read_map(file, time_unit="s")
    sheet = workbook([["id", "x", "y"], ["a", 0, 0], ["b", 1.5, 2]])
    read = 0
    for _ in range(rounds):
        name = draw.choice([*MAPS, *LOGS, *LOGS])
        file.write_bytes(data := content(name, sheet, draw))
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                if name in MAPS:
                    patrolcheck.write(patrolcheck.read_map(file, **options(name, draw)), file)
                else:
                    patrol = patrolcheck.read_patrol(map, file, run=draw.choice([None, None, 1, 2]))
                    str(patrolcheck.evaluate(map, patrol, objective=draw.choice(["max", "average", "norm:2"])))
                    if isinstance(patrol, patrolcheck.Strategy):
                        patrolcheck.recur(map, patrol, 1)
            read += 1
        except patrolcheck.InputError:
            pass
        except Exception as error:
            raise AssertionError(f"{name}: {data[:2000]!r}") from error
    return read, rounds - read


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print("read {}, refused {}".format(*fuzz(int(sys.argv[1]), int(sys.argv[2]), scratch)))
