"""What makes one more clause good, given the examples that are already proved."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from neurolog.candidates.description import HEAD_BITS, VARIABLE_BITS, DescriptionLength
from neurolog.grounding.arrays import Floats, Mask
from neurolog.grounding.evidence import Evidence

_DOUBT = 0.5  # imaginary examples, which keep a tiny pure clause from looking certain


class Objective(ABC):
    """Judges clauses by the open examples that they prove, and by the length of their bodies."""

    def __init__(self, evidence: Evidence, length: DescriptionLength, proved: Mask) -> None:
        self.open = ~proved
        self.length = length
        self._tp = int((proved & evidence.positive).sum())
        self._fp = int(proved.sum()) - self._tp
        self.positives = length.positives - self._tp
        self._prior = self.positives / max(1, int(self.open.sum()))
        self._literal_bits = length.literal_bits + VARIABLE_BITS / 2
        settings = evidence.problem.settings
        self._noise = int(settings.get("noise", len(proved)))
        self._minpos = min(int(settings.get("minpos", 1)), self.positives)

    @abstractmethod
    def worth(self, positives: ArrayLike, negatives: ArrayLike, literals: ArrayLike) -> Floats:
        """Of a finished clause. Minus infinity if it cannot be used."""

    def promise(self, positives: ArrayLike, negatives: ArrayLike, literals: ArrayLike) -> Floats:
        """Of a clause that may yet grow: the information that it gains about its positives."""
        precision = np.add(positives, _DOUBT * self._prior) / (
            np.add(positives, negatives) + _DOUBT
        )
        gain = np.multiply(positives, np.log2(precision / self._prior))
        return np.asarray(gain - np.multiply(literals, self._guiding_bits))

    @property
    def _guiding_bits(self) -> float:
        # The last few positives cannot pay for any literal, and still need their clause.
        return min(self._literal_bits, self.positives * -np.log2(self._prior) / 30 + 0.01)

    def _bits(self, literals: ArrayLike) -> Floats:
        return np.asarray(HEAD_BITS + np.multiply(literals, self._literal_bits))


class Compression(Objective):
    """The bits that a clause saves. It may prove negatives, which are then taken for noise."""

    def worth(self, positives: ArrayLike, negatives: ArrayLike, literals: ArrayLike) -> Floats:
        errors = self.length.error_bits(np.add(positives, self._tp), np.add(negatives, self._fp))
        usable = np.less_equal(negatives, self._noise) & np.greater_equal(positives, self._minpos)
        return np.where(usable, self._errors_before - errors - self._bits(literals), -np.inf)

    @cached_property
    def _errors_before(self) -> float:
        return float(self.length.error_bits(self._tp, self._fp))


class Purity(Objective):
    """The positives that a clause proves for each bit. It may prove no negative."""

    def worth(self, positives: ArrayLike, negatives: ArrayLike, literals: ArrayLike) -> Floats:
        usable = np.equal(negatives, 0) & np.greater_equal(positives, self._minpos)
        return np.where(usable, np.divide(positives, self._bits(literals)), -np.inf)
