"""`discretize` as one would first write it, on fractions and csv: literal_script MAP LOG STEP OUT."""

import csv
import json
import sys
from fractions import Fraction
from pathlib import Path

from tests.spec.reference import algorithm1

document = json.loads(Path(sys.argv[1]).read_text())
travel = {(edge["source"], edge["target"]): Fraction(edge["weight"]) for edge in document["edges"]}
with open(sys.argv[2], newline="") as source:
    rows = [
        (Fraction(row["time"]), Fraction(row["dwell"]), row["node"], row["agent"]) for row in csv.DictReader(source)
    ]
discrete = algorithm1(rows, travel, Fraction(sys.argv[3]))[0]
with open(sys.argv[4], "w", newline="") as target:
    csv.writer(target).writerows([("time", "dwell", "node", "agent"), *discrete])
