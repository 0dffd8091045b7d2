"""The examples that one search looks at."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.grounding.arrays import Ids, Mask, row_hashes
from neurolog.grounding.crisp import predictions
from neurolog.grounding.evidence import Evidence

_RARE = 4  # times fewer positives than a sample holds
_MORE_IF_RARE = 2.5


class Sample:
    """Some of the examples, or all, with the positive ones first."""

    def __init__(self, whole: Evidence, given: Mask, chosen: Mask) -> None:
        """`given` are the examples that the background proves alone."""
        self._whole, self._whole_given, self.chosen = whole, given, chosen
        sides = chosen & whole.positive, chosen & ~whole.positive
        self.rows = np.concatenate([side.nonzero()[0] for side in sides])
        self.evidence = whole.take(self.rows)
        self.given = given[self.rows]
        self.positives = int(sides[0].sum())
        self.negatives = len(self.rows) - self.positives
        # The user's limits on a clause are counts of all the examples.
        settings, all_positives = whole.problem.settings, int(whole.positive.sum())
        shares = (
            self.positives / max(1, all_positives),
            self.negatives / max(1, len(chosen) - all_positives),
        )
        self.minpos = max(1, math.floor(int(settings.get("minpos", 1)) * shares[0]))
        self.noise = math.ceil(int(settings.get("noise", len(chosen))) * shares[1])

    @classmethod
    def of(cls, evidence: Evidence, budget: Budget) -> "Sample":
        given = np.zeros(len(evidence.goals), dtype=bool)
        if any(map(evidence.problem.background.clauses, evidence.problem.targets)):
            given = predictions(evidence.ground([], budget), np.ones((1, 0), dtype=bool))[:, 0]
        return cls(evidence, given, np.ones(len(given), dtype=bool))

    @cached_property
    def length(self) -> DescriptionLength:
        return DescriptionLength(self.evidence)

    def __len__(self) -> int:
        return len(self.rows)

    def at_most(self, size: int) -> "Sample":
        """Both labels in equal numbers, as far as there are enough of each."""
        if self.positives * _RARE <= size:  # their clauses are easily pure by chance
            size = int(size * _MORE_IF_RARE)
        if len(self) <= size:
            return self
        rare, common = sorted(np.split(self.rows, [self.positives]), key=len)
        rare = _scattered(rare, size // 2)
        chosen = np.zeros_like(self.chosen)
        chosen[rare] = chosen[_scattered(common, size - len(rare))] = True
        return Sample(self._whole, self._whole_given, chosen)

    def with_some_of(self, rows: Ids, count: int) -> "Sample":
        chosen = self.chosen.copy()
        chosen[_scattered(rows[~chosen[rows]], count)] = True
        return Sample(self._whole, self._whole_given, chosen)

    def proved(self, coverages: Iterable[Mask]) -> Mask:
        return np.asarray(np.any([self.given, *coverages], axis=0))

    def allows(self, proved: Mask) -> bool:
        """Whether a clause that proves these keeps to the settings `minpos` and `noise`."""
        negative = ~self.evidence.positive & ~self.evidence.sampled
        positives = np.count_nonzero(proved[: self.positives])
        return bool(positives >= self.minpos and np.count_nonzero(proved & negative) <= self.noise)


def _scattered(rows: Ids, count: int) -> Ids:
    """A choice that is as good as random, without the time that numpy.random takes to load."""
    mixed = row_hashes([rows, rows, rows, rows])
    return rows[np.argsort(mixed, kind="stable")[:count]]
