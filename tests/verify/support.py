"""What the solver's tests share."""

import math
from fractions import Fraction as F

from impl.model.problem import Objective, Problem
from patrolcheck.studies.stand_ins import road_map
from verify.solve import Settings

HERE = Settings(math.inf, jobs=0, turns=50_000)
HARD = Problem(road_map(22, 56, F(1), 1, F(1)), 3, Objective.parse("average"))
