"""What makes one more clause good, given the examples that are already proved."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from neurolog.candidates.prices import HEAD_BITS, VARIABLE_BITS
from neurolog.candidates.relational.sample import Sample
from neurolog.grounding.arrays import Floats, Mask

Numbers: TypeAlias = Any  # one number, or an array with one for each clause

_EXAMPLES_PER_LITERAL = 1.5
_DOUBT = 0.5  # imaginary examples, which keep a tiny pure clause from looking certain


class Objective(ABC):
    """Judges clauses by the open examples that they prove, and by the length of their bodies."""

    def __init__(self, sample: Sample, proved: Mask) -> None:
        self.open = ~proved
        self._sample = sample
        self._length = length = sample.length
        self._tp = int(proved[: sample.positives].sum())
        self._fp = int(proved.sum()) - self._tp
        self.positives = length.positives - self._tp
        self._prior = max(1, self.positives) / (1 + int(self.open.sum()))
        self._literal_bits = length.literal_bits + VARIABLE_BITS / 2
        # The last few positives cannot pay for any literal, and still need their clause.
        self._guiding_bits = min(
            self._literal_bits, 0.01 - self.positives * math.log2(self._prior) / 30
        )

    @abstractmethod
    def worth(self, positives: Numbers, negatives: Numbers, literals: Numbers) -> Numbers:
        """Of a finished clause. Minus infinity if it cannot be used."""

    @abstractmethod
    def ceiling(self, positives: Numbers, literals: Numbers) -> Numbers:
        """The worth of a clause that proves no negative."""

    def promise(self, positives: Numbers, negatives: Numbers, literals: Numbers) -> Numbers:
        """Of a clause that may yet grow: the information that it gains about its positives."""
        lift = (positives / self._prior + _DOUBT) / (positives + negatives + _DOUBT)
        return positives * np.log2(lift) - literals * self._guiding_bits

    def of(self, proved: Mask, literals: int) -> float:
        """The worth of a clause that proves these examples."""
        new = proved & self.open
        positives = np.count_nonzero(new[: self._sample.positives])
        return float(self.worth(positives, np.count_nonzero(new) - positives, literals))

    def _is_allowed(self, positives: Numbers, negatives: Numbers) -> Numbers:
        return (negatives <= self._sample.noise) & (positives >= self._sample.minpos)

    @cached_property
    def _usable_counts(self) -> Floats:
        counts = np.arange(self.positives + 1.0)
        counts[: self._sample.minpos] = -np.inf
        return counts


class Compression(Objective):
    """The bits that a clause saves. It may prove negatives, which are then taken for noise."""

    def __init__(self, sample: Sample, proved: Mask, price: float = 1.0) -> None:
        """`price` scales the bits of the clause itself."""
        super().__init__(sample, proved)
        self._head_bits = price * HEAD_BITS
        self._literal_bits *= price

    def worth(self, positives: Numbers, negatives: Numbers, literals: Numbers) -> Numbers:
        errors = self._length.error_bits(positives + self._tp, negatives + self._fp)
        saving = self._errors_before - errors - literals * self._literal_bits - self._head_bits
        useful = errors < self._errors_before
        return np.where(useful & self._is_allowed(positives, negatives), saving, -np.inf)

    def ceiling(self, positives: Numbers, literals: Numbers) -> Numbers:
        return self._savings[positives] - literals * self._literal_bits

    @cached_property
    def _savings(self) -> Floats:
        return np.asarray(self.worth(np.arange(self.positives + 1), 0, 0))

    @cached_property
    def _errors_before(self) -> float:
        return float(self._length.error_bits(self._tp, self._fp))


class Margin(Objective):
    """The positives that a clause proves, less `caution` for each negative, and less its length.

    Compression takes a broad, rough clause first. This finds the sharper ones that it hides.
    """

    def __init__(self, sample: Sample, proved: Mask, caution: float) -> None:
        super().__init__(sample, proved)
        self._caution = caution

    def worth(self, positives: Numbers, negatives: Numbers, literals: Numbers) -> Numbers:
        margin = self.ceiling(positives, literals) - self._caution * negatives
        return np.where(self._is_allowed(positives, negatives), margin, -np.inf)

    def ceiling(self, positives: Numbers, literals: Numbers) -> Numbers:
        return self._usable_counts[positives] - _EXAMPLES_PER_LITERAL * (literals + 1)


class Purity(Objective):
    """The positives that a clause proves for each bit. It may prove no negative."""

    def worth(self, positives: Numbers, negatives: Numbers, literals: Numbers) -> Numbers:
        return np.where(negatives, -np.inf, self.ceiling(positives, literals))

    def ceiling(self, positives: Numbers, literals: Numbers) -> Numbers:
        return self._usable_counts[positives] / (HEAD_BITS + literals * self._literal_bits)
