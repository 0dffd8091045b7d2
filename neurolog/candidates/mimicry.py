"""Rule extraction: conjunctions of a network's strongest inputs that give its own answers."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import TypeAlias

import numpy as np

from neurolog.grounding.arrays import Floats, Mask
from neurolog.logic.clauses import Clause

Body: TypeAlias = tuple[int, ...]  # numbers of inputs

_STRONGEST = 14  # inputs of a hidden unit
_LONGEST = 3  # inputs in a body
_MOST_RULES = 12
_FALSE_ALARM_COSTS = (1.0, 3.0, 1e6)


def bodies_of(pulls: Floats, truth: Mask) -> Iterator[Body]:
    """Small sets of the inputs that raise the output most: by one hidden unit, or by all.

    `pulls` is [hidden, input]. An input counts for as much as it varies among the examples.
    """
    strengths = np.vstack([pulls, pulls.sum(axis=0)]) * truth.std(axis=0)
    for unit in strengths:
        strongest = np.argsort(-unit, kind="stable")[:_STRONGEST]
        raising = sorted(strongest[unit[strongest] > 0].tolist())
        for length in range(1, _LONGEST + 1):
            yield from combinations(raising, length)


def covers(
    bodies: Iterable[Body], truth: Mask, accepted: Mask, rule: Callable[[Body], Clause | None]
) -> list[list[Clause]]:
    """Greedy covers of the examples that the network accepts, from lenient to strict.

    `rule` gives the clause for a body, or None if that is not allowed.
    """
    shortest: dict[bytes, tuple[Clause, Mask]] = {}
    for body in sorted(dict.fromkeys(bodies), key=len):
        fires = np.logical_and.reduce(truth[:, body], axis=1)
        key = np.packbits(fires).tobytes()
        if key not in shortest and (fires & accepted).any() and (clause := rule(body)):
            shortest[key] = clause, fires
    if not shortest:
        return []
    clauses, columns = zip(*shortest.values(), strict=True)
    table, sizes = np.array(columns), np.array([clause.size for clause in clauses])
    return [
        [clauses[at] for at in _cover(table, accepted, sizes, cost)] for cost in _FALSE_ALARM_COSTS
    ]


def _cover(fires: Mask, accepted: Mask, sizes: Floats, false_alarm_cost: float) -> Iterator[int]:
    proved = np.zeros_like(accepted)
    for _ in range(_MOST_RULES):
        hits, alarms = (fires[:, side & ~proved].sum(axis=1) for side in (accepted, ~accepted))
        gains = hits - false_alarm_cost * alarms
        if gains.max() <= 0:
            return
        best = int(np.argmax(np.where(gains > 0, gains - sizes / 2, -np.inf)))
        proved |= fires[best]
        yield best
