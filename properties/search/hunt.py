"""Look for a counterexample from scratch: Hypothesis, on ever wider ranges, takes turns with Z3."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from impl.errors import InputError
from impl.planning.faults import DEFAULT_CALL_SECONDS, Overdue, PlannerStuck, call_time_limit, giving_up_when
from properties.claim import Claim, NoVerdict, Report, Suspicion, faults
from properties.search.patterns import BOUNDS, PromisedBound, find_candidate
from properties.search.ranges import Ranges, within
from properties.search.reporting import counts, has_many_undecided, is_vacuous, report
from properties.search.sampling import Tally, sample
from properties.search.stages import Stage, Stages
from properties.search.tried import map_of

_EXAMPLES = 200  # In one batch of Hypothesis's.
_FIRST_EXAMPLES = 60  # They are Hypothesis's own, smallest first, and counted so that an easy find repeats.
_CLIMBING_EXAMPLES = 600  # Hypothesis spends only the second half of a batch on raising the ratio.
_TURN = 0.5  # Seconds, after which a later batch makes way.
_WIDE_CASE_SECONDS = 1.5  # Or half of all that its stage has had, if that is more.
_SHRUNK_CASE_SECONDS = 5
_FEW_NODES = 8  # A planner that does not return on so small a map is a suspect.
_RUN_SEEDS = 100
_TIME_IS_UP = "time ran out"
_INTERRUPTED = "it was interrupted"
_PATTERNS = 60  # In one batch of Z3's.
_LEAST_CALL_SECONDS = 2  # For one call of a planner, however short the hunt.
_WHOLE_BOUND_CHANCE = 0.3  # How often Z3 is asked to pass a proved bound, and not just to come close to it.
_SHARE_PARTS = 256  # A share of the bound is a multiple of one such part, which keeps Z3's numbers short.


def _share_to_ask_for(bound: PromisedBound, closest: float, draw: random.Random) -> Fraction:
    """The share of the bound that Z3 is to pass.

    Nothing should pass the corrected bound, so there it is mostly a quarter of the way from `closest` to 1.
    """
    if not bound.corrected or draw.random() < _WHOLE_BOUND_CHANCE:
        return Fraction(1)
    quarter = _SHARE_PARTS // 4
    return Fraction(int(quarter + 3 * quarter * closest), _SHARE_PARTS)


def _ask_z3(tally: Tally, draw: random.Random, stop_at: float) -> None:
    bound = BOUNDS[tally.claim.id]
    for _ in range(_PATTERNS):
        share = _share_to_ask_for(bound, tally.closest or 0, draw)
        if time.monotonic() > stop_at:
            return
        case = find_candidate(bound, draw, share)
        if case is not None and tally.offer(case):
            return


def _take_wide_turn(tally: Tally, stage: Stage, seed: int, stop_at: float) -> None:
    """A wide case may be too much for a sound check or planner. It is then given up, and the hunt goes on."""
    seconds = max(_WIDE_CASE_SECONDS, stage.seconds / 2)
    tally.case_started = time.monotonic()

    def is_overdue() -> bool:
        now = time.monotonic()
        if tally.counterexample:
            return now > tally.case_started + _SHRUNK_CASE_SECONDS
        return now > min(tally.case_started + seconds, stop_at)

    try:
        with call_time_limit(_LEAST_CALL_SECONDS), giving_up_when(is_overdue):
            sample(tally, _EXAMPLES, seed, stop_at, time.monotonic() + _TURN, evenly=True)
    except Overdue:
        if not tally.counterexample and time.monotonic() < stop_at:
            tally.count(tally.last_value, NoVerdict(f"a wide case took over {seconds:.2g} s"))
    except InputError:  # Such as for a `start` that does not suit a larger team.
        stage.is_retired = True
    except PlannerStuck as stuck:
        stage.is_retired = True
        map = map_of(tally.last_value)
        if not tally.counterexample and map and len(map.nodes) <= _FEW_NODES:
            story = f"{stuck}. If it is only slow on such a map, set the generator's ranges"
            tally.count(tally.last_value, Suspicion(replace(faults([]), story=story, terms={"test": "runs"})))


def _take_turn(tally: Tally, stage: Stage, seed: int, stop_at: float) -> None:
    started = time.monotonic()
    ranges = stage.ranges._replace(hurried=not tally.seeks_worst)
    if ranges.maps:
        with within(ranges._replace(run_seed=seed % _RUN_SEEDS)):
            _take_wide_turn(tally, stage, seed, stop_at)
    else:
        with within(ranges):
            if tally.seeks_worst:
                sample(tally, _CLIMBING_EXAMPLES, seed, stop_at, climbing=True)
            elif stage.seconds:
                sample(tally, _EXAMPLES, seed, stop_at, started + _TURN, evenly=True)
            else:
                sample(tally, _FIRST_EXAMPLES, seed, stop_at)
    stage.seconds += time.monotonic() - started


def _search(tally: Tally, seed: int, stop_at: float, watch: Callable[[Tally], None]) -> str:
    """Search until there is a counterexample or the time is up. Returns the method that it used last."""
    method = ""
    stages = Stages(tally.seeks_worst)
    draws: dict[Ranges | None, random.Random] = {}

    def draw_for(ranges: Ranges | None) -> random.Random:
        return draws.setdefault(ranges, random.Random(f"{seed} {ranges}"))

    while tally.counterexample is None and time.monotonic() < stop_at:
        stage = stages.next()
        _take_turn(tally, stage, draw_for(stage.ranges).getrandbits(32), stop_at)
        method = "Hypothesis"
        if tally.claim.symbolic and tally.counterexample is None:
            _ask_z3(tally, draw_for(None), stop_at)
            method = "Z3, over symbolic times"
        watch(tally)
    return method


def _judge_at_leisure(tally: Tally) -> None:
    """With the solver's full effort, and in the usual run of a planner if that shows the fault too."""
    assert tally.counterexample
    value = tally.counterexample.value
    for ranges in dict.fromkeys((Ranges(), tally.found_within._replace(hurried=False))):
        with within(ranges), suppress(PlannerStuck):
            if tally.offer(value):
                return


def _report_on(tally: Tally, method: str, ending: str) -> Report:
    if not tally.counterexample and tally.worst_refutes:
        tally.counterexample = tally.worst
        return report(tally, "refuted", f"the worst case met; {counts(tally)}")
    if tally.counterexample and tally.counterexample.outcome.terms.get("test") == "crash":
        return report(tally, "unknown", f"{tally.counterexample.outcome.story}, which says nothing about the claim")
    if tally.counterexample:
        return report(tally, "refuted", f"a counterexample found by {method}, then shrunk")
    if tally.suspect:
        return report(tally, "unknown", f"a suspect: {tally.suspect.outcome.story}. Also, {ending}; {counts(tally)}")
    is_open = ending != _TIME_IS_UP or is_vacuous(tally) or has_many_undecided(tally.met_premise, tally.undecided)
    return report(tally, "unknown" if is_open else "unrefuted", f"{ending}; {counts(tally)}")


def hunt(
    claim: Claim, seed: int, time_limit: float, watch: Callable[[Tally], None] = lambda tally: None, worst: bool = False
) -> Report:
    """Search for a counterexample for `time_limit` seconds. `watch` is called after each batch of cases.

    With `worst` it uses all its time, and keeps the highest observed ÷ promised, unless that becomes infinite.
    """
    tally = Tally(claim, seeks_worst=worst)
    method, ending = "Hypothesis", _TIME_IS_UP
    try:
        with call_time_limit(min(max(time_limit, _LEAST_CALL_SECONDS), DEFAULT_CALL_SECONDS)):
            method = _search(tally, seed, tally.started + time_limit, watch)
            if tally.counterexample:
                _judge_at_leisure(tally)
                tally.shrink()
    except PlannerStuck as stuck:
        ending = str(stuck)
    except KeyboardInterrupt:
        ending = _INTERRUPTED
    return replace(_report_on(tally, method, ending), ranges=tally.tried.summary(), interrupted=ending == _INTERRUPTED)
