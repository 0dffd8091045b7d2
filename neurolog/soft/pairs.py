"""∂ILP (Evans and Grefenstette 2018): for each predicate, a softmax over pairs of clauses.

A pair's value is the larger of its clauses' values, and max(x, y) = x + y - min(x, y). So the sum
over all pairs is a sum over single clauses, less a term only where both clauses have an instance.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor

from neurolog.grounding.arrays import Ids, TooLarge, expand_ranges
from neurolog.grounding.program import FIXED, TRUE, GroundProgram
from neurolog.soft.circuit import Circuit, SoftLevel, max_by, sum_by
from neurolog.soft.device import on_device

_MAX_OVERLAPS = 2_000_000


class Pairs:
    def __init__(
        self,
        program: GroundProgram,
        choices: Sequence[tuple[Ids, Ids]],
        steps: int,
        restarts: int,
        seed: int,
        device: torch.device,
    ) -> None:
        """`choices` holds, for each predicate, the clauses of its first and its second rule."""
        tensor = partial(on_device, device=device)
        self._circuit = Circuit.stepped(program, steps, device)
        cells = _Cells(program, choices)
        self._choices = choices
        random = torch.Generator().manual_seed(seed)
        self.parameters = [  # [first clause, second clause, restart]
            torch.randn(len(first), len(second), restarts, generator=random)
            .to(device)
            .requires_grad_()
            for first, second in choices
        ]
        self._cell = tensor(cells.of_instance)
        self._head, self._share = tensor(cells.head), tensor(cells.share)
        self._settled = tensor(cells.settled)
        self._open = tensor(cells.open)

    def chosen(self) -> list[frozenset[int]]:
        """For each restart, the clauses of every predicate's heaviest pair."""
        columns = []
        for (first, second), logits in zip(self._choices, self.parameters, strict=True):
            rows, places = np.divmod(logits.flatten(0, 1).argmax(0).cpu().numpy(), len(second))
            columns += [first[rows].tolist(), second[places].tolist()]
        return [frozenset(clauses) for clauses in zip(*columns, strict=True)]

    def predict(self) -> Tensor:
        restarts = self.parameters[0].shape[2]
        tables = [logits.flatten(0, 1).softmax(0).view_as(logits) for logits in self.parameters]
        pairs = torch.cat([table.flatten(0, 1) for table in tables])  # [pair, restart]
        margins = [table.sum(other) for table in tables for other in (1, 0)]
        shares = torch.cat([pairs.new_ones(1, restarts), *margins])  # the background's own first
        # Beside a clause that holds for certain, min(x, y) is the other's value in every step.
        cell, pair = self._settled
        weights = shares.index_select(0, self._share)  # [cell, restart]
        weights = weights.index_add(0, cell, pairs.index_select(0, pair), alpha=-1)
        left, right, pair = self._open
        overlaps, heads = pairs.index_select(0, pair), self._head.index_select(0, left)

        def combine(level: SoftLevel, bodies: Tensor, before: Tensor) -> Tensor:
            values = max_by(self._cell, bodies, len(weights))  # over substitutions
            both = torch.minimum(values.index_select(0, left), values.index_select(0, right))
            derived = sum_by(self._head, weights * values, len(before))
            derived = derived.index_add(0, heads, overlaps * both, alpha=-1).clamp(0, 1)
            return before + derived - before * derived

        return self._circuit.infer(combine, restarts)

    def penalty(self) -> Tensor:
        return self.parameters[0].new_zeros(self.parameters[0].shape[2])


class _Cells:
    """A cell is a clause with a head atom for which it has an instance."""

    def __init__(self, program: GroundProgram, choices: Sequence[tuple[Ids, Ids]]) -> None:
        clauses = np.concatenate([rule for pair in choices for rule in pair])
        share = np.zeros(len(clauses) + 1, dtype=np.int64)  # [clause], with FIXED last
        share[clauses] = np.arange(1, len(clauses) + 1)
        rule = np.full(len(share), FIXED)  # 0 for a predicate's first, and 1 for its second
        offset = np.zeros_like(share)  # those of two clauses add up to the number of their pair
        start = 0
        for first, second in choices:
            rule[first], rule[second] = 0, 1
            offset[first] = start + len(second) * np.arange(len(first))
            offset[second] = np.arange(len(second))
            start += len(first) * len(second)

        order = np.argsort(program.head, kind="stable")  # as in the circuit
        heads = np.unique(program.head[order], return_inverse=True)[1]
        keys = heads * len(share) + share[program.clause[order]]
        _, firsts, self.of_instance = np.unique(keys, return_index=True, return_inverse=True)
        clause = program.clause[order][firsts]
        self.head, self.share = heads[firsts], share[clause]
        certain = np.zeros(len(firsts), dtype=bool)
        certain[self.of_instance[(program.body[order] == TRUE).all(axis=1)]] = True

        lefts, rights = (np.flatnonzero(rule[clause] == which) for which in (0, 1))
        starts = self.head[rights].searchsorted(self.head[lefts])
        counts = self.head[rights].searchsorted(self.head[lefts], side="right") - starts
        if counts.sum() > _MAX_OVERLAPS:
            raise TooLarge
        owners, partners = expand_ranges(starts, counts)
        left, right = lefts[owners], rights[partners]
        pair = offset[clause[left]] + offset[clause[right]]
        settled = certain[left] | certain[right]
        self.settled = np.stack([np.where(certain[left], right, left), pair])[:, settled]
        self.open = np.stack([left, right, pair])[:, ~settled]
