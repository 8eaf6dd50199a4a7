"""Run a whole search: check the request, hand out the shards, and add up what they find.

Two sequences have zone Z when their first Z - 1 correlations are opposite. So the search joins the
list of sequences with its own negative, which is about 2**L work in place of 4**L.

1. A sequence is packed into one integer, and a correlation is an XOR and a population count.
2. The first two to four such counts split the sequences into shards. A table of sequence ends lists
   a shard's members without passing over the others. A shard that outgrows the memory is listed
   once for each part that fits.
3. A unit factor, conjugate reversal, swapping, conjugation and alternating signs keep both zone and
   PMEPR. One representative is searched, and the counts are multiplied back.
4. A linear hash of the next correlations drops most sequences that have no partner. The rest are
   grouped by their exact correlations, so a clash of hashes never changes a count.
5. Envelopes sampled 32 times per subcarrier rule out the pairs that provably cannot be best. The
   others are ranked by their true PMEPR.
"""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from zcaq_core import CodeSet, LimitError, NotMetError, ZcaqError
from zcaq_core.commands import progress, require_extra
from zcaq_plugins.search.checkpoint import Checkpoint
from zcaq_plugins.search.executors import Assignment, Workers, cluster, threads
from zcaq_plugins.search.findings import Findings
from zcaq_plugins.search.packing import MOST_BITS, Space
from zcaq_plugins.search.shards import SMALLEST_MEMORY, Plan

ALPHABETS = {2: "binary", 4: "quaternary"}

_UNITS = {"years": 365.25 * 86400, "days": 86400.0, "hours": 3600.0, "minutes": 60.0}
_LONG, _TOO_LONG = 2 * _UNITS["minutes"], _UNITS["days"]

log = logging.getLogger("zcaq")


class Result(NamedTuple):
    """A zone, the number of ordered pairs that reach it, and the one with the lowest PMEPR."""

    zone: int
    ordered_pairs: int
    best: CodeSet


def search(length: int, phases: int = 2, zone: int | None = None, **options: Any) -> Result:
    """Return the result of `searching`, for a caller that has nothing to save."""
    with searching(length, phases, zone, **options) as result:
        return result


@contextmanager
def searching(
    length: int,
    phases: int = 2,
    zone: int | None = None,
    *,
    jobs: int | None = None,
    memory: float = 2e9,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
    force: bool = False,
) -> Iterator[Result]:
    """Search every pair of a length for ``zone``, or for the widest zone.

    Put the result somewhere safe inside the block: the checkpoint is dropped only if that succeeds.
    The other arguments are the flags of ``zcaq search``, with ``memory`` in bytes.
    """
    plan = _checked(length, phases, zone)
    if jobs is not None and (jobs < 1 or scheduler is not None):
        rule = f"be at least 1, got {jobs}" if jobs < 1 else "be left out with --scheduler"
        raise ZcaqError(f"--jobs must {rule}.")
    if not SMALLEST_MEMORY <= memory < math.inf:
        raise ZcaqError(f"--memory must be at least 1MB, got {memory:g} bytes.")
    with threads(jobs, memory) if scheduler is None else cluster(scheduler, memory) as workers:
        _estimate_time(plan, workers, force)
        if scheduler is None:
            require_extra("numba", "search", "a search")
        state = Checkpoint.open(plan, checkpoint)
        with state.kept_on_failure():
            _work_through(state, workers)
    found = state.found
    if found.best is None:
        state.finish()
        advice = "Leave out --zone to find the widest." if zone else "Try a narrower --zone."
        raise NotMetError(
            f"no {ALPHABETS[phases]} pair of length {length} has zone {plan.least}. {advice}"
        )
    with state.kept_on_failure():
        yield Result(found.zone, found.count, plan.space.unpack(found.best[2:]))
    state.finish()


def _checked(length: int, phases: int, zone: int | None) -> Plan:
    if phases not in ALPHABETS:
        raise ZcaqError(f"--phases must be 2 or 4, got {phases}.")
    if length < 1:
        raise ZcaqError(f"length must be at least 1, got {length}.")
    if zone is not None and not 1 <= zone <= length:
        raise ZcaqError(f"--zone must be from 1 to the length, {length}, got {zone}.")
    space = Space(length, phases)
    if space.bits > MOST_BITS:
        raise LimitError(
            f"{ALPHABETS[phases]} lengths are limited to {MOST_BITS // space.width}, got {length}: "
            f"that alone would take thousands of years on one machine. {_instead(space)}"
        )
    return Plan(space, zone)


def _instead(space: Space) -> str:
    recipe = f"best({space.length}, phases={space.phases})"
    return f"For the best known pair, use zcaq build '{recipe}'."


def _estimate_time(plan: Plan, workers: Workers, force: bool) -> None:
    """Say how long a long search should take, and refuse one that takes days."""
    seconds = plan.seconds(workers.cores, workers.capacity)
    if seconds < _LONG:
        return
    amount, unit = next((seconds / size, u) for u, size in _UNITS.items() if seconds >= 2 * size)
    cores = "1 core" if workers.cores == 1 else f"{workers.cores} cores"
    estimate = f"about {float(f'{amount:.2g}'):,.0f} {unit} on {cores}"
    if seconds > _TOO_LONG and not force:
        raise LimitError(
            f"{ALPHABETS[plan.space.phases]} length {plan.space.length} would take {estimate}. "
            f"Add --force to run it anyway, or --scheduler for more cores. {_instead(plan.space)}"
        )
    log.info("the whole search should take %s.", estimate)


def _work_through(state: Checkpoint, workers: Workers) -> None:
    """Search the shards that are left. Results are added in order, so a count marks the place."""
    plan, shards = state.plan, state.plan.shards()
    if state.done:
        log.info("resuming from %s: %d of %d shards are done.", state.path, state.done, len(shards))
    # By size, in thousandths, so that the time left is right although the large shards come first.
    total, before, marks = sum(shard.size for shard in shards), 0, [0]
    for shard in shards:
        before += shard.size
        marks.append(1000 * before // total)
    assignments = (
        Assignment(number, plan, shards[number], workers.capacity, state.found)
        for number in range(state.done, len(shards))
    )
    early: dict[int, Findings] = {}
    with progress(
        f"searching length {plan.space.length}", marks[-1], done=marks[state.done]
    ) as advance:
        for number, found in workers.search(assignments):
            early[number] = found
            while state.done in early:
                state.add(early.pop(state.done))
                advance(marks[state.done] - marks[state.done - 1])
