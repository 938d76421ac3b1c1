"""Why no patrol can do better: a bound's evidence, drawn on the map. docs/bounds.md has the arguments."""

import math

from matplotlib.axes import Axes

from impl.errors import InputError
from patrolcheck._api.certify import checked_certificate
from patrolcheck._text.clocks import cost_in_words
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.pictures.ground import Ground
from patrolcheck.pictures.lower_bound import Answer, ShownBound, bound_in, drawable
from patrolcheck.pictures.moats import draw_moats
from patrolcheck.pictures.prices import draw_prices
from patrolcheck.pictures.style import legend_below, title
from verify.bounds.proof import Proof


def claim_in_words(bound: ShownBound, proof: Proof) -> str:
    problem = bound.problem
    team = "one agent" if problem.agents == 1 else f"{problem.agents} agents"
    if proof.bound == math.inf:
        return f"{team.capitalize()} cannot {'meet the deadlines' if proof.infeasible else 'keep the cost finite'}"
    cost = cost_in_words(problem.map, problem.objective, proof.bound)
    return f"No patrol of {team} costs less than {cost} ({problem.objective})"


def draw_bound(axes: Axes, bound: ShownBound) -> None:
    if (proof := bound.drawn) is None:
        raise InputError("there is nothing to draw: neither moats nor prices gave a bound in the time allowed")
    ground = Ground(axes, bound.problem.map)
    reason = (draw_moats if proof.argument == "moats" else draw_prices)(ground, bound.problem, proof)
    ground.names()
    title(axes, claim_in_words(bound, proof), reason)
    legend_below(axes, 3, drop=0, more=ground.keys)


def plot_bound(axes: Axes, answer: Answer | PathLike, time_limit: float = 10) -> None:
    """Of a result of `solve` or `fewest_agents`, or of a certificate's folder.

    If its argument is neither `moats` nor `traffic`, the best bound that those two give in `time_limit` is drawn.
    """
    draw_bound(
        axes, drawable(bound_in(answer if isinstance(answer, Answer) else checked_certificate(answer)), time_limit)
    )
