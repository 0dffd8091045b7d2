"""Differentiable neural logic (Payani and Fekri 2019): conjunction and disjunction neurons.

With membership m = sigmoid(w), a conjunction is the product of 1 - m(1 - x) over its inputs, and a
disjunction is 1 minus the product of 1 - mx. Most inputs are 0, so both are computed as sums of
logarithms over just the others.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import embedding_bag, softplus

from neurolog.candidates.substitutions import Substitutions
from neurolog.grounding.arrays import Floats, Ids, Mask, as_ids, distinct_rows
from neurolog.soft.circuit import max_by, sum_by
from neurolog.soft.device import on_device

AMALGAMATIONS: Mapping[str, Callable[[Tensor, Tensor], Tensor]] = {
    "or": lambda old, new: old + new - old * new,
    "and": lambda old, new: old * new,
    "new": lambda old, new: new,
}

_JUST_UNDER_ONE = 1 - 1e-6  # keeps logarithms finite
_MEMBERS_AT_START = 3.0  # the sum of a neuron's memberships, roughly
_INDECISION_COST = 0.01
_OUTER_AT_START = 2.0  # nearly open, so that every neuron has a gradient


class Shape(NamedTuple):
    neurons: int
    normal_form: str
    amalgamation: str
    steps: int  # of forward chaining


class _Stage(NamedTuple):
    """Some rows of the substitutions. A cell is a literal together with an atom."""

    literal: Tensor  # [cell]
    atom: Tensor  # [cell]
    cells_by_row: tuple[Tensor, Tensor]  # the members, and where each row's begin
    rows_by_cell: tuple[Tensor, Tensor]
    head: Tensor  # [row]


class Neurons:
    """For each predicate, a layer of conjunctions under a disjunction (DNF), or the dual (CNF)."""

    def __init__(
        self, table: Substitutions, shape: Shape, restarts: int, seed: int, device: torch.device
    ) -> None:
        self._shape = shape
        feeds = table.feeds[table.head]
        self._feeding, self._final = _stage(table, feeds, device), _stage(table, ~feeds, device)
        self._owner = on_device(as_ids(table.owner), device)
        self._predicate = on_device(table.predicate, device)
        self._goals = on_device(table.goals, device)
        self._given = torch.from_numpy(table.given).float().to(device)[:, None]
        self._feeds = on_device(table.feeds, device)[:, None]
        random = torch.Generator().manual_seed(seed)
        share = _MEMBERS_AT_START / max(_MEMBERS_AT_START, len(table.owner) / len(table.scopes))
        inner = torch.randn(len(table.owner), shape.neurons, restarts, generator=random)
        inner += math.log(share)
        outer = torch.full((len(table.scopes), shape.neurons, restarts), _OUTER_AT_START)
        self.parameters = [weights.to(device).requires_grad_() for weights in (inner, outer)]

    def memberships(self) -> tuple[Floats, Floats]:
        """[literal, neuron, restart] in the first layer, and [predicate, ...] in the second."""
        inner, outer = (w.detach().sigmoid().cpu().double().numpy() for w in self.parameters)
        return inner, outer

    def predict(self) -> Tensor:
        amalgamate = AMALGAMATIONS[self._shape.amalgamation]
        start = self._given.expand(-1, self.parameters[0].shape[2])  # [atom, restart]
        if self._shape.amalgamation == "and":  # it can only lower values
            start = torch.ones_like(start)
        values = before = start
        for _ in range(self._shape.steps):
            before, values = values, amalgamate(values, self._derive(self._feeding, values))
            values = torch.maximum(values, self._given)
        # The other atoms are no inputs, so the last step's inputs serve for all their steps.
        derived, others = self._derive(self._final, before), start
        for _ in range(self._shape.steps):
            others = torch.maximum(amalgamate(others, derived), self._given)
        return torch.where(self._feeds, values, others).index_select(0, self._goals)

    def penalty(self) -> Tensor:
        """Pushes memberships to 0 or 1, so that the rules read off are what was trained."""
        inner, outer = ((w.sigmoid() * (-w).sigmoid()).sum((0, 1)) for w in self.parameters)
        return _INDECISION_COST * (inner + outer)

    def _derive(self, stage: _Stage, values: Tensor) -> Tensor:
        """One step. Over substitutions it takes the maximum, as hundreds would saturate a sum."""
        inner, outer = self.parameters
        inputs = values.index_select(0, stage.atom)[:, None]  # [cell, 1, restart]
        if self._shape.normal_form == "dnf":
            # log(1 - m(1 - x)) = log(1 + x exp(w)) - softplus(w)
            odds = inner.clamp(max=30).exp().index_select(0, stage.literal)
            best = max_by(stage.head, _sum_rows(torch.log1p(inputs * odds), stage), len(values))
            all_false = sum_by(self._owner, softplus(inner), len(outer))
            logs = best - all_false.index_select(0, self._predicate)  # [atom, neuron, restart]
            members = outer.sigmoid().index_select(0, self._predicate)
            return -torch.expm1(_log_not(members * logs.clamp(max=0).exp()).sum(1))
        members = inner.sigmoid().index_select(0, stage.literal)
        failures = _sum_rows(_log_not(members * inputs), stage).exp()  # [row, neuron, restart]
        members = outer.sigmoid().index_select(0, self._predicate.index_select(0, stage.head))
        return max_by(stage.head, _log_not(members * failures).sum(1).exp(), len(values))


def _log_not(values: Tensor) -> Tensor:
    return torch.log1p(-_JUST_UNDER_ONE * values)


def _sum_rows(cells: Tensor, stage: _Stage) -> Tensor:
    """[cell, neuron, restart] to [row, neuron, restart]."""
    sums: Tensor = _SparseSum.apply(cells.flatten(1), stage)  # type: ignore[no-untyped-call]
    return sums.view(len(stage.head), *cells.shape[1:])


class _SparseSum(torch.autograd.Function):
    """A product with a fixed sparse matrix of ones. Its own backward pass would sort each time."""

    @staticmethod
    def forward(context: Any, cells: Tensor, stage: _Stage) -> Tensor:
        context.stage = stage
        members, starts = stage.cells_by_row
        return embedding_bag(members, cells.detach(), starts, mode="sum")

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, None]:
        members, starts = context.stage.rows_by_cell
        return embedding_bag(members, gradients[0].contiguous(), starts, mode="sum"), None


def _stage(table: Substitutions, chosen: Mask, device: torch.device) -> _Stage:
    tensor = partial(on_device, device=device)

    def grouped(members: Ids, groups: Ids, count: int) -> tuple[Tensor, Tensor]:
        order = groups.argsort(kind="stable")
        return tensor(members[order]), tensor(groups[order].searchsorted(np.arange(count)))

    row, atom = (np.concatenate([as_ids([]), *(e[at] for e in table.entries)]) for at in (0, 1))
    literal = np.arange(len(table.entries)).repeat([len(rows) for rows, _ in table.entries])
    inside = chosen[row]
    row, atom, literal = (chosen.cumsum() - 1)[row[inside]], atom[inside], literal[inside]
    firsts, cell = distinct_rows([literal, atom])
    return _Stage(
        literal=tensor(literal[firsts]),
        atom=tensor(atom[firsts]),
        cells_by_row=grouped(cell, row, int(chosen.sum())),
        rows_by_cell=grouped(row, cell, len(firsts)),
        head=tensor(table.head[chosen]),
    )
