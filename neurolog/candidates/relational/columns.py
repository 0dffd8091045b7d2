"""The columns of a frame that is being built, and the ways to pick arguments from them."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from neurolog.candidates.relational.effort import Effort
from neurolog.candidates.relational.frame import Column
from neurolog.candidates.relational.questions import MISSING, Question
from neurolog.candidates.relational.rules import Language, Literal, Rule
from neurolog.grounding.arrays import Ids, as_ids

LONGEST_SUPPORT = 4
_MOST_TUPLES = 5_000


class Choices(NamedTuple):
    """Tuples of columns to put in the bound places of a group's questions."""

    columns: Ids  # [place, choice]
    lengths: Ids  # [choice] of their support
    new_variables: Ids
    mentions: Ids
    depths: Ids


class Layer:
    """The columns so far, as arrays. Those from `first_new` on have not been tested yet."""

    def __init__(
        self, columns: Sequence[Column], first_new: int, rule: Rule, language: Language
    ) -> None:
        self.columns = tuple(columns)
        self.new = self.columns[first_new:]
        self.values: Ids = np.array([column.values for column in columns]).T.copy()  # [row, column]
        self.spare_literals = language.max_body - rule.length
        self.spare_variables = language.max_vars - rule.variable_count
        self._first_new = first_new
        self._own = rule.types
        self._by_type: dict[str, list[int]] = {}
        for at, column in enumerate(columns):
            self._by_type.setdefault(column.type, []).append(at)
        self._new_types = {column.type for column in self.new}
        self._traits = as_ids(
            [
                (len(c.support), self._new_variables(c), c.mentions, c.depth, c.constant)
                for c in columns
            ]
        ).T

    def _new_variables(self, column: Column) -> int:
        found = {var for literal in column.support for var, _ in literal.typed}
        return len(found.difference(self._own))

    def has_new_choices(self, types: Sequence[str]) -> bool:
        if not types:
            return not self._first_new
        return not self._new_types.isdisjoint(types) and all(t in self._by_type for t in types)

    def choices(self, types: Sequence[str], most: int) -> Choices:
        """Those that use a new column: the shortest, if there are too many."""
        if not types:
            zero = np.zeros(1, dtype=np.int64)
            return Choices(np.zeros((0, 1), dtype=np.int64), zero, zero, zero, zero)
        chosen = self._tuples(types)
        lengths, variables, mentions, depths, constant = self._traits[:, chosen]
        length, new_variables = lengths.sum(axis=0), variables.max(axis=0)
        fits = (chosen.max(axis=0) >= self._first_new) & (constant.min(axis=0) == 0)
        fits &= (length <= LONGEST_SUPPORT) & (lengths.max(axis=0) < self.spare_literals)
        kept = (fits & (new_variables <= self.spare_variables)).nonzero()[0]
        kept = kept[(2 * length + constant.max(axis=0))[kept].argsort(kind="stable")[:most]]
        return Choices(
            chosen[:, kept],
            length[kept],
            new_variables[kept],
            np.bitwise_or.reduce(mentions[:, kept], axis=0),
            depths[:, kept].max(axis=0),
        )

    def _tuples(self, types: Sequence[str]) -> Ids:
        chosen = as_ids([self._by_type[types[0]]])
        for kind in types[1:]:
            options = as_ids(self._by_type[kind])
            earlier, last = np.divmod(np.arange(chosen.shape[1] * len(options)), len(options))
            chosen = np.concatenate([chosen[:, earlier], options[None, last]])
            if chosen.shape[1] > _MOST_TUPLES:
                lengths = self._traits[0][chosen].sum(axis=0)
                chosen = chosen[:, lengths.argsort(kind="stable")[:_MOST_TUPLES]]
        return chosen


class Determined(NamedTuple):
    """A call that has at most one answer on each row."""

    question: Question
    given: list[Column]
    outputs: Ids  # [output, row]

    @property
    def cost(self) -> tuple[int, bool]:
        return sum(len(column.support) for column in self.given), not self.given

    def columns(self, existing: list[Column], effort: Effort, inputs: set[str]) -> list[Column]:
        """Its outputs, where there is room for them and no other column says as much.

        `inputs` are the types that some mode needs to have bound.
        """
        call, constant = self.question.call, not self.given
        novel = []
        for at, values in zip(call.outputs, self.outputs, strict=True):
            kind = call.places[at].type
            rivals = [column for column in existing if column.type == kind]
            room = effort.constants if constant and kind not in inputs else effort.columns
            if sum(rival.constant == constant for rival in rivals) < room:
                absent = values == MISSING
                if not any(((rival.values == values) | absent).all() for rival in rivals):
                    novel.append((at - sum(fixed < at for fixed in call.fixed), values))
        if not novel:
            return []
        literal = self.question.literal([column.var for column in self.given])
        support = with_support((column.support for column in self.given), literal)
        depth = 1 + max((column.depth for column in self.given), default=0)
        mentions = reduce(or_, (column.mentions for column in self.given), 0)
        return [
            Column(*literal.typed[at], values, support, depth, mentions, constant)
            for at, values in novel
        ]


def with_support(supports: Iterable[tuple[Literal, ...]], last: Literal) -> tuple[Literal, ...]:
    return (*dict.fromkeys(literal for support in supports for literal in support), last)
