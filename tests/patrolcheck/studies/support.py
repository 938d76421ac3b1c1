"""Reading the tables that studies write."""

import csv
from pathlib import Path


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))
