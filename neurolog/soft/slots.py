"""Soft program composition (Shindo et al. 2021): m slots, each a softmax over the clauses."""

from functools import reduce
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import pad

from neurolog.grounding.arrays import Ids, TooLarge, distinct_rows
from neurolog.grounding.program import TRUE, GroundProgram
from neurolog.soft.device import on_device

_MAX_CELLS = 50_000_000
_NEGLIGIBLE = -30.0  # an exponent; far below it, exp takes a slow path to return nothing


def soft_or(values: Tensor, gamma: float) -> Tensor:
    """gamma · log Σ exp(value / gamma), over the first dimension."""
    largest = values.detach().amax(0)
    return largest + gamma * ((values - largest) / gamma).clamp(min=_NEGLIGIBLE).exp().sum(0).log()


class Encoding(NamedTuple):
    """The paper's index tensor. Clauses are counted from 1, after the background's own.

    Atoms nearest to the goals come first. Each step updates only those that can still reach a goal.
    """

    given: Tensor  # [atom]
    goals: Tensor  # [goal] its atom
    facts: Tensor  # [clause, atom] instances with no body, which are the same in every step
    clause: Tensor  # [rule] a clause with a body, as often as it has instances for one atom
    body: Tensor  # [literal, atom, rule] atoms counted from 1, with 0 for false
    widths: tuple[int, ...]  # [step] how many atoms it updates

    @classmethod
    def of(cls, program: GroundProgram, steps: int, device: torch.device) -> "Encoding":
        distance = _distances(program, steps)
        order = distance.argsort(kind="stable")
        place = order.argsort()
        widths = distance[order].searchsorted(np.arange(steps, 0, -1)).tolist()
        used = place[program.head] < widths[0]
        clause, head, body = program.clause[used] + 1, place[program.head[used]], program.body[used]

        bare = (body == TRUE).all(axis=1)
        facts = np.zeros((1 + clause.max(initial=0), widths[0]), dtype=np.float32)
        np.add.at(facts, (clause[bare], head[bare]), 1)
        clause, head, body = clause[~bare], head[~bare], body[~bare]
        firsts, rule = distinct_rows([clause, _repeats(clause * len(place) + head)])
        if body.shape[1] * widths[0] * len(firsts) > _MAX_CELLS:
            raise TooLarge
        table = np.zeros((body.shape[1], widths[0], len(firsts)), dtype=np.int64)
        table[:, head, rule] = 1 + place[body.T]
        given = program.given[order].astype(np.float32)
        arrays = given, place[program.goals], facts, clause[firsts], table
        return cls._make([*(on_device(array, device) for array in arrays), tuple(widths)])


def _distances(program: GroundProgram, most: int) -> Ids:
    """For each atom, the fewest steps of backward chaining that reach it from a goal."""
    distance = np.full(len(program.atoms), most + 1)
    distance[program.goals] = distance[TRUE] = 0
    for step in range(1, most + 1):
        reached = program.body[distance[program.head] == step - 1]
        distance[reached] = np.minimum(distance[reached], step)
    return distance


def _repeats(keys: Ids) -> Ids:
    """For each key, how often it has occurred before."""
    order = keys.argsort(kind="stable")
    return order.argsort() - keys[order].searchsorted(keys)


class Slots:
    def __init__(
        self, encoding: Encoding, clauses: int, slots: int, gamma: float, restarts: int, seed: int
    ) -> None:
        start = torch.randn(slots, restarts, clauses, generator=torch.Generator().manual_seed(seed))
        self._logits = start.to(encoding.given.device).requires_grad_()
        self._encoding = encoding
        self._gamma = gamma
        self.parameters = [self._logits]

    def choices(self) -> Tensor:
        return self._logits.softmax(2)  # [slot, restart, clause]

    def predict(self, encoding: Encoding | None = None) -> Tensor:
        """The goals' values, in another grounding of the same clauses if one is given."""
        given, goals, facts, clause, body, widths = encoding or self._encoding
        weights = pad(self.choices(), (1, 0), value=1.0)
        by_facts = weights[..., : len(facts)] @ facts  # [slot, restart, atom]
        rules = weights.index_select(2, clause).transpose(0, 1)  # [restart, slot, rule]
        values = given.expand(len(rules), -1)  # [restart, atom]
        for width in widths:
            with_false = pad(values, (1, 0))
            places = body[:, :width].flatten(1)[:, None].expand(-1, len(rules), -1)
            bodies = reduce(torch.mul, (with_false.gather(1, literal) for literal in places))
            by_rules = rules @ bodies.view(len(rules), width, len(clause)).mT
            by_slot = by_facts[..., :width] + by_rules.transpose(0, 1)
            # One soft or over the slots and the old value equals the paper's two nested ones.
            values = soft_or(torch.cat([by_slot, values[None, :, :width]]), self._gamma)
        return values.index_select(1, goals).T.clamp(max=1)

    def penalty(self) -> Tensor:
        return self._logits.new_zeros(self._logits.shape[1])
