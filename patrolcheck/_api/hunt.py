"""`hunt`: the search for a counterexample to one claim."""

from collections.abc import Callable
from functools import partial
from traceback import walk_tb

from hypothesis.errors import InvalidArgument

from impl.errors import InputError, quoted, require_kind
from impl.numeric.exact import Number, positive
from patrolcheck._api.check import Verdict
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._runtime.user_files import USER_PREFIX, load_file
from patrolcheck._text.display import as_subclass
from patrolcheck.formats.counterexamples import write_counterexample
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.folders import check_folder
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from properties.catalogue import claim_named
from properties.claim import Claim
from properties.search import hunt as hunts
from properties.search.sampling import Tally


def load_claim(claim: Claim | str) -> Claim:
    """A claim, the id of a known one, or FILE.py:NAME. Naming a file runs it, as importing it would."""
    if isinstance(claim, Claim):
        return claim
    require_kind("claim", claim, str, "a Claim, a claim's id or FILE.py:NAME")
    file, _, name = claim.rpartition(":")
    if not file.endswith(".py"):
        if claim.endswith(".py"):
            raise InputError(f"{claim}: name the claim in it too, as {claim}:NAME")
        return claim_named(claim)
    module = load_file(file)
    with errors_name_file(file):
        found = getattr(module, name, None)
        if not isinstance(found, Claim):
            defined = [key for key, value in vars(module).items() if isinstance(value, Claim)]
            raise InputError(
                f"{quoted(name)} is not a claim (the file has {', '.join(defined) or 'none'}). "
                "For a planner, write for example: claim = patrolcheck.claims.within_factor(planner, 2)"
            )
    return found


@checks_arguments
def hunt(
    claim: Claim | str,
    *,
    seed: int = 0,
    time_limit: Number = 60,
    out: PathLike | None = None,
    watch: Callable[[Tally], None] = lambda tally: None,
    worst: bool = False,
) -> Verdict:
    """Search from scratch for a counterexample to a claim, and shrink it. Finding none is never a proof.

    It starts small, and widens each range that the claim's generator and options leave unset. Ctrl-C ends the search
    and returns what it has, with `interrupted` set.

    Args:
        claim: A `patrolcheck.claims.Claim`, the id of a known one such as "lemma3", or "FILE.py:NAME". Naming a file
            runs it.
        seed: For the search's random choices.
        time_limit: Seconds for the search.
        out: A folder in which to save the case that is found, for `replay`.
        watch: Called now and then with the counts so far, as an object with `cases`, `met_premise` and `closest`.
        worst: Whether to use all the time, and keep the case with the highest observed ÷ promised, even if it refutes
            nothing.

    Returns:
        A `Verdict`. Its `verdict` is "refuted", with a `counterexample`; "unrefuted" if time ran out; or "unknown" if
        many cases were not decided, there is a `suspect`, the claim's check crashed or a planner hung. `rests_on` says
        which, and `ranges` what was tried.

    Raises:
        InputError: If the claim is unknown or its generator raises, if an argument cannot be used, or if `out` cannot
            be written. If saving fails after the work, its `result` holds the answer.

    Example:
        >>> import patrolcheck as pc
        >>> from patrolcheck import claims, generators
        >>> small = claims.Claim("small", "No map has 3 nodes.", generators.maps(), lambda map: len(map.nodes) != 3)
        >>> found = pc.hunt(small)
        >>> found.verdict, len(found.counterexample.value.nodes)
        ('refuted', 3)
    """
    chosen = load_claim(claim)
    seconds = float(positive(time_limit, "--time-limit"))
    if out is not None:
        check_folder(out, COUNTEREXAMPLE_FILES)
    try:
        verdict = as_subclass(hunts.hunt(chosen, seed, seconds, watch, worst), Verdict)
    except Exception as error:
        # The hunt reports an error in a user's check or planner as a finding, so one that escapes is the generator's.
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
        if isinstance(error, InvalidArgument) or any(name.startswith(USER_PREFIX) for name in modules):
            raise InputError(f"the generator of your claim raised {error!r}") from error
        raise
    case = verdict.case
    if case and out is not None:
        save_or_raise_with_result(verdict, partial(write_counterexample, case, out))
    return verdict
