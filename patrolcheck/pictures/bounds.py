"""Why no patrol can do better: a bound's evidence, drawn on the map. docs/bounds.md has the arguments."""

import math
import os
from numbers import Real

from matplotlib.axes import Axes

from impl.errors import InputError, require_kind
from patrolcheck._api.certify import checked_certificate
from patrolcheck._text.clocks import cost_in_words
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.pictures.canvas import MapCanvas
from patrolcheck.pictures.lower_bound import Answer, ShownBound, bound_in, drawable
from patrolcheck.pictures.moats import draw_moats
from patrolcheck.pictures.prices import draw_prices
from patrolcheck.pictures.style import legend_below, set_title
from verify.bounds.proof import Proof


def claim_in_words(bound: ShownBound, proof: Proof) -> str:
    problem = bound.problem
    team = "one agent" if problem.agents == 1 else f"{problem.agents} agents"
    if proof.bound == math.inf:
        return f"{team.capitalize()} cannot {'meet the deadlines' if proof.infeasible else 'keep the cost finite'}"
    cost = cost_in_words(problem.map, problem.objective, proof.bound)
    return f"No patrol of {team} costs less than {cost} ({problem.objective})"


def draw_bound(axes: Axes, bound: ShownBound) -> None:
    proof = bound.drawable_proof
    if proof is None:
        raise InputError("there is nothing to draw: neither moats nor prices gave a bound in the time allowed")
    canvas = MapCanvas(axes, bound.problem.map)
    draw_evidence = draw_moats if proof.argument == "moats" else draw_prices
    reason = draw_evidence(canvas, bound.problem, proof)
    canvas.draw_names()
    set_title(axes, claim_in_words(bound, proof), reason)
    legend_below(axes, 3, drop=0, more=canvas.legend)


def plot_bound(axes: Axes, answer: Answer | PathLike, time_limit: float = 10) -> None:
    """Draw on the map why no patrol can do better: the moats, or the prices of the traffic bound.

    If the answer's own argument is neither `moats` nor `traffic`, the best bound that those two give is drawn, which
    may be weaker.

    Args:
        axes: The matplotlib axes to draw on.
        answer: A result of `solve` or `fewest_agents`, or the folder of a certificate, which is checked first.
        time_limit: Seconds in which to look for a bound that can be drawn, if that is needed.

    Raises:
        InputError: If there is no such bound, or the certificate cannot be read or is rejected.
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("answer", answer, Answer | str | os.PathLike, "a result of solve or fewest_agents, or a path")
    require_kind("time_limit", time_limit, Real, "a number of seconds")
    if not isinstance(answer, Answer):
        answer = checked_certificate(answer)
    draw_bound(axes, drawable(bound_in(answer), time_limit))
