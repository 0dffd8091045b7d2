"""Finds the conditions for a sketch: a beam search downwards, then local search."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.recursion.graph import Graph, Outcomes
from neurolog.candidates.recursion.sketches import Language, Sketch
from neurolog.grounding.arrays import Floats

_BEAM = 2  # sketches kept for their cost, and as many again for their promise under each blame
_BLAMES = (0.5, 0.02)  # what a proved negative weighs against a lost positive
_MAX_PASSES = 8
_PLENTY_OF_BITS = 100.0
_EXACTNESS_BITS = 25.0


class Rated(NamedTuple):
    cost: float  # what the search minimises
    bits: float  # the plain description length
    exact: bool
    sketch: Sketch


class Specialiser:
    def __init__(self, language: Language, length: DescriptionLength) -> None:
        self.seen: dict[Sketch, Rated] = {}
        self._language = language
        self._length = length

    def specialise(self, start: Sketch, graph: Graph, ceiling: float) -> Rated:
        """The best of the sketches with more conditions. Those over `ceiling` bits are skipped."""
        beam, best = [start], Rated(math.inf, math.inf, False, start)
        for _ in range(_MAX_PASSES):
            trials = [(sketch, at) for sketch in beam for at in range(len(sketch))]
            outcomes = graph.outcomes(trials)
            bits = self._program_bits(trials, graph)
            cost = bits + self._penalty(outcomes.true_positives, outcomes.false_positives)
            best = min(best, self._rate(trials, (0, 0), outcomes, graph))
            # More conditions can at most remove the false positives.
            hope = bits + self._penalty(outcomes.true_positives, 0)
            useful = self._narrows(trials, outcomes) & (outcomes.true_positives > 0)
            useful &= (hope < best.cost + 1) & (bits < ceiling)
            views = [cost, *(-self._promise(outcomes, bits, blame) for blame in _BLAMES)]
            chosen = dict.fromkeys(m for view in views for m in _lowest(view, useful, outcomes))
            rated = [self._rate(trials, move, outcomes, graph) for move in chosen]
            if not rated:
                break
            best = min(best, *rated)
            beam = list(dict.fromkeys(each.sketch for each in rated))
        return best

    def polish(self, best: Rated, graph: Graph) -> Rated:
        """Add, drop and swap conditions, and drop rules, while that lowers the cost."""
        while True:
            trials = list(_loosened(best.sketch))
            outcomes = graph.outcomes(trials)
            cost = self._program_bits(trials, graph)
            cost += self._penalty(outcomes.true_positives, outcomes.false_positives)
            # The estimates are rough, so the closest few are priced exactly.
            closest = np.argsort(cost, axis=None, kind="stable")[:16]
            moves = [
                divmod(int(flat), cost.shape[1]) for flat in closest if cost.flat[flat] < np.inf
            ]
            moves += [(trial, 0) for trial in range(len(trials))]
            better = min(self._rate(trials, move, outcomes, graph) for move in moves)
            if better.cost > best.cost - 1e-6:
                return best
            best = better

    def _program_bits(self, trials: Sequence[tuple[Sketch, int]], graph: Graph) -> Floats:
        language = self._language
        rows = [language.bits(sketch) + language.increments(sketch[at]) for sketch, at in trials]
        return np.stack(rows)[:, graph.conditions]

    def _penalty(self, true_positives: ArrayLike, false_positives: ArrayLike) -> Floats:
        """The bits of the mistakes, raised near zero so that the search presses on to an exact fit.

        A few examples hold fewer bits than the right program, so theirs are raised the most.
        """
        bits = self._length.error_bits(true_positives, false_positives)
        chance = max(1.0, self._length.chance_bits)
        weight = max(1.0, _PLENTY_OF_BITS / chance - 1)
        return bits + np.minimum(weight * bits, max(_EXACTNESS_BITS, _PLENTY_OF_BITS - chance))

    def _narrows(self, trials: Sequence[tuple[Sketch, int]], outcomes: Outcomes) -> np.ndarray:
        """Whether a condition changes anything. On a step, it must change what is proved."""
        steps = self._language.steps
        is_base = np.array([[not steps[sketch[at].step].calls] for sketch, at in trials])
        fires_less = outcomes.breadth < outcomes.breadth[:, :1] - 1e-6
        proves_less = outcomes.provable < outcomes.provable[:, :1]
        proves_less |= outcomes.false_positives < outcomes.false_positives[:, :1]
        return np.asarray(np.where(is_base, fires_less, proves_less))

    def _promise(self, outcomes: Outcomes, bits: Floats, blame: float) -> Floats:
        """Keeping positives comes first, as lost ones never return; then being specific."""
        kept = outcomes.true_positives / max(1, self._length.positives)
        wrong = outcomes.false_positives / max(1, self._length.negatives)
        generality = 0.02 * outcomes.provable + 0.005 * np.log(outcomes.breadth + 1e-4)
        return np.asarray(kept - blame * wrong - generality - 0.006 * bits)

    def _rate(
        self,
        trials: Sequence[tuple[Sketch, int]],
        move: tuple[int, int],
        outcomes: Outcomes,
        graph: Graph,
    ) -> Rated:
        before, at = trials[move[0]]
        changed = before[at].plus(int(graph.conditions[move[1]]))
        sketch = tuple(sorted({*before[:at], changed, *before[at + 1 :]}))
        if sketch not in self.seen:
            tp, fp = outcomes.true_positives[move], outcomes.false_positives[move]
            bits = self._language.bits(sketch) + self._language.surcharge(sketch)
            errors = float(self._length.error_bits(tp, fp))
            cost = bits + float(self._penalty(tp, fp))
            self.seen[sketch] = Rated(cost, bits + errors, errors == 0, sketch)
        return self.seen[sketch]


def _lowest(scores: Floats, allowed: np.ndarray, outcomes: Outcomes) -> list[tuple[int, int]]:
    """The best few moves, of which no two look the same in their effect."""
    candidates = np.flatnonzero(allowed)
    order = candidates[np.argsort(scores.ravel()[candidates], kind="stable")]
    chosen: dict[tuple[float, ...], tuple[int, int]] = {}
    for flat in order[: 8 * _BEAM].tolist():
        move = divmod(flat, scores.shape[1])
        chosen.setdefault(tuple(measure[move] for measure in outcomes), move)
        if len(chosen) == _BEAM:
            break
    return list(chosen.values())


def _loosened(sketch: Sketch) -> Iterator[tuple[Sketch, int]]:
    for at, rule in enumerate(sketch):
        before, after = sketch[:at], sketch[at + 1 :]
        yield sketch, at
        for condition in rule.conditions:
            yield (*before, rule.minus(condition), *after), at
        yield from (((*before, *after), other) for other in range(len(sketch) - 1))
