"""A rule's table of bindings, with the truth of every literal that could come next on each row.

A call with at most one answer adds no rows, so its outputs are further columns of the same table.
A test on such a column brings along the literals that determine it. That is how the search sees
past literals that gain nothing by themselves.
"""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from neurolog.candidates.relational.rules import Literal, Rule
from neurolog.grounding.arrays import Ids, Mask
from neurolog.grounding.crisp import Words, unpack
from neurolog.logic.terms import Var

_FITS_A_BYTE = 255


class Column(NamedTuple):
    var: Var
    type: str
    values: Ids  # [row]
    support: tuple[Literal, ...]  # what must join the rule before the variable can be used
    depth: int
    mentions: int  # a bit for each head variable that the body lacks, and using this one supplies
    constant: bool = False  # whether it depends on no variable of the rule


class Tests(NamedTuple):
    """Some tests. Their literals are spelled out only for the few that are chosen."""

    spell: Callable[[int], tuple[Literal, ...]]
    lengths: Ids  # [test] in literals
    mentions: Ids  # [test] as for a column
    answers: Ids  # [test] the rows after a join with it, or 0 if that would not add any column


class Frame:
    def __init__(
        self,
        rule: Rule,
        fingerprint: Hashable,
        origin: Ids,
        columns: list[Column],
        parts: list[Tests],
        truth: Words,
        inherited: int,
    ) -> None:
        self.rule = rule
        self.fingerprint = fingerprint  # shared by rules that differ only in order and names
        self.origin = origin  # [row] its example, ascending
        self.columns = columns
        self.parts = parts
        self.truth = truth  # [row, word] a bit for each test
        self.inherited = inherited  # how many of the tests a smaller frame had too
        self._starts = np.cumsum([0, *(len(part.lengths) for part in parts)]).tolist()
        self._spelled: dict[int, tuple[Literal, ...]] = {}
        self.test_count: int = self._starts[-1]
        self.lengths = _joined([part.lengths for part in parts])
        self.mentions = _joined([part.mentions for part in parts])
        self.answers = _joined([part.answers for part in parts])

    @cached_property
    def cells(self) -> int:
        return self.truth.size + len(self.origin) * len(self.columns)

    def literals(self, test: int) -> tuple[Literal, ...]:
        """The test's own literal is the last."""
        if test not in self._spelled:
            part = bisect_right(self._starts, test) - 1
            self._spelled[test] = self.parts[part].spell(test - self._starts[part])
        return self._spelled[test]

    def passing(self, test: int, rows: Ids) -> Ids:
        word = self.truth[:, test >> 6][rows]
        return rows.compress((word & np.uint64(1 << (test & 63))) != 0)

    def count(self, rows: Ids, positives: int) -> tuple[Ids, Ids, Mask]:
        """For each test, the positive and the negative examples that pass it on one of these
        rows, and whether any row fails it. The first `positives` examples are the positive ones.
        """
        origin, words = self.origin[rows], self.truth.take(rows, axis=0)
        selective = ~unpack(np.bitwise_and.reduce(words, axis=0)[None])[0, : self.test_count]
        starts = group_starts(origin)
        if len(starts) < len(rows):
            words = np.bitwise_or.reduceat(words, starts)
        split = origin[starts].searchsorted(positives)
        bits = unpack(words)
        return self._totals(bits[:split]), self._totals(bits[split:]), selective

    def _totals(self, bits: Mask) -> Ids:
        # Adding words adds eight counts at a time, so long as none outgrows its byte.
        totals = np.zeros(bits.shape[1], dtype=np.int64)
        words = bits.view(np.uint64)
        for start in range(0, len(bits), _FITS_A_BYTE):
            totals += words[start : start + _FITS_A_BYTE].sum(axis=0).view(np.uint8)
        return totals[: self.test_count]


def group_starts(origin: Ids) -> Ids:
    """The first row of each example."""
    is_first = np.ones(len(origin), dtype=bool)
    np.not_equal(origin[1:], origin[:-1], out=is_first[1:])
    return is_first.nonzero()[0]


def _joined(arrays: Sequence[Ids]) -> Ids:
    return np.concatenate(arrays) if arrays else np.zeros(0, dtype=np.int64)
