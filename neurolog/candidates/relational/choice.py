"""Chooses a program from a stock of clauses whose coverage is known."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np

from neurolog.grounding.arrays import Floats, Ids, Mask
from neurolog.grounding.crisp import Words, pack

Penalty: TypeAlias = Callable[[Ids, Ids], Floats]  # of true and false positives, in bits

_MOST_FOR_PAIRS = 12


class Stock:
    def __init__(
        self, proved: Mask, bits: Floats, positive: Mask, given: Mask, max_clauses: int | None
    ) -> None:
        """`proved` is [clause, example], and `given` is what the background proves alone."""
        self._proved = pack(proved)
        self._bits = bits
        self._positive, self._given = pack(np.stack([positive, given]))
        self._max_clauses = max_clauses or len(bits)

    def improve(self, start: Sequence[int], penalty: Penalty) -> list[int]:
        """Drop up to two clauses and add up to one, for as long as that lowers the cost."""
        program = list(dict.fromkeys(start))[: self._max_clauses]
        cost = self.cost(program, penalty) if program else np.inf
        while True:
            moves = (move for rest in _parts(program) for move in self._moves(rest, penalty))
            better, changed = min(moves, key=lambda move: move[0], default=(cost, program))
            if better >= cost - 1e-9:
                return program
            cost, program = better, changed

    def cost(self, program: Sequence[int], penalty: Penalty) -> float:
        errors = self._penalties(self._union(program)[None], penalty)[0]
        return float(errors + self._bits[list(program)].sum())

    def _moves(self, rest: list[int], penalty: Penalty) -> Iterator[tuple[float, list[int]]]:
        if rest:
            yield self.cost(rest, penalty), rest
        if len(rest) < self._max_clauses:
            costs = self._penalties(self._proved | self._union(rest), penalty) + self._bits
            costs[rest] = np.inf
            added = int(costs.argmin())
            yield float(costs[added] + self._bits[rest].sum()), [*rest, added]

    def _union(self, program: Sequence[int]) -> Words:
        return np.asarray(np.bitwise_or.reduce(self._proved[list(program)], axis=0) | self._given)

    def _penalties(self, proved: Words, penalty: Penalty) -> Floats:
        true_positives = np.bitwise_count(proved & self._positive).sum(axis=1, dtype=np.int64)
        total = np.bitwise_count(proved).sum(axis=1, dtype=np.int64)
        return penalty(true_positives, total - true_positives)


def _parts(program: list[int]) -> Iterator[list[int]]:
    for count in range(3 if len(program) <= _MOST_FOR_PAIRS else 2):
        for dropped in combinations(program, count):
            yield [clause for clause in program if clause not in dropped]
