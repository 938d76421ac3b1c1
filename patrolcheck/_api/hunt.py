"""`hunt`: the search for a counterexample to one claim."""

from collections.abc import Callable
from functools import partial
from traceback import walk_tb

from hypothesis.errors import InvalidArgument

from impl.errors import InputError, quoted
from impl.numeric.exact import Number, positive
from patrolcheck._api.check import Verdict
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
    file, _, name = claim.rpartition(":")
    if not file.endswith(".py"):
        if claim.endswith(".py"):
            raise InputError(f"{claim}: name the claim in it too, as {claim}:NAME")
        return claim_named(claim)
    module = load_file(file)
    with errors_name_file(file):
        if not isinstance(found := getattr(module, name, None), Claim):
            defined = [key for key, value in vars(module).items() if isinstance(value, Claim)]
            raise InputError(
                f"{quoted(name)} is not a claim (the file has {', '.join(defined) or 'none'}). "
                "For a planner, write for example: claim = patrolcheck.claims.within_factor(planner, 2)"
            )
    return found


def hunt(
    claim: Claim | str,
    *,
    seed: int = 0,
    time_limit: Number = 60,
    out: PathLike | None = None,
    watch: Callable[[Tally], None] = lambda tally: None,
    worst: bool = False,
) -> Verdict:
    """Search for a counterexample from scratch, and save it in `out`. Finding none is `unrefuted`, never a proof.

    With `worst`, go on to raise observed ÷ promised, and save the worst case met even if it refutes nothing.
    """
    chosen, seconds = load_claim(claim), float(positive(time_limit, "--time-limit"))
    if out is not None:
        check_folder(out, COUNTEREXAMPLE_FILES)
    try:
        verdict = as_subclass(hunts.hunt(chosen, seed, seconds, watch, worst), Verdict)
    except Exception as error:
        # Faults in a user's check or planner are findings by now, so one from their file came from the generator.
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
        if isinstance(error, InvalidArgument) or any(name.startswith(USER_PREFIX) for name in modules):
            raise InputError(f"the generator of your claim raised {error!r}") from error
        raise
    if (case := verdict.counterexample or verdict.worst) and out is not None:
        save_or_raise_with_result(verdict, partial(write_counterexample, case, out))
    return verdict
