"""The checker works this bound out afresh, so nothing is stored."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Evidence:
    pass
