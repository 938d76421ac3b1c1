"""The files that each kind of output folder may hold."""

CERTIFICATE_FILES = ("certificate.json", "map.json", "schedule.json", "states-0.npz", "states-1.npz")
COUNTEREXAMPLE_FILES = (
    "case.json",
    "map.json",
    "schedule.json",
    "strategy.csv",
    "better.json",
    "output.json",
    "explanation.md",
)
