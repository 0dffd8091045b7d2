"""Soft forward chaining over a ground program: gather, product, scatter, a level at a time."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import torch
from torch import Tensor

from neurolog.grounding.program import GroundProgram, Level
from neurolog.soft.device import on_device


class SoftLevel(NamedTuple):
    heads: Tensor  # [head] its atom
    head: Tensor  # [instance] its place in `heads`
    clause: Tensor  # [instance] counted from 1; 0 is the background's own
    body: tuple[Tensor, ...]  # for each literal, [instance] its atom
    rounds: int
    cyclic: bool


# Turns the bodies' values, [instance, restart], into their heads' values, [head, restart].
Combine: TypeAlias = Callable[[SoftLevel, Tensor, Tensor], Tensor]


class Circuit(NamedTuple):
    """A ground program as tensors, built once on their device."""

    given: Tensor  # [atom]
    goals: Tensor  # [goal] its atom
    levels: tuple[SoftLevel, ...]

    @classmethod
    def levelled(cls, program: GroundProgram, rounds: int, device: torch.device) -> "Circuit":
        """Evaluates each acyclic level once, and a cyclic one `rounds` times."""
        plan = [(level, rounds if level.cyclic else 1) for level in program.levels]
        return cls._of(program, plan, device)

    @classmethod
    def stepped(cls, program: GroundProgram, steps: int, device: torch.device) -> "Circuit":
        """Evaluates every instance in each of `steps` steps, as the papers do."""
        everything = program.level_of(np.argsort(program.head, kind="stable"), cyclic=True)
        return cls._of(program, [(everything, steps)], device)

    @classmethod
    def _of(
        cls, program: GroundProgram, plan: list[tuple[Level, int]], device: torch.device
    ) -> "Circuit":
        tensor = partial(on_device, device=device)
        levels = tuple(
            SoftLevel(
                heads=tensor(level.heads),
                head=tensor(level.heads.searchsorted(program.head[level.instances])),
                clause=tensor(program.clause[level.instances] + 1),
                body=tuple(tensor(literal) for literal in level.body.T),
                rounds=rounds,
                cyclic=level.cyclic,
            )
            for level, rounds in plan
        )
        return cls(tensor(program.given.astype(np.float32)), tensor(program.goals), levels)

    def infer(self, combine: Combine, restarts: int) -> Tensor:
        """The goals' values, [goal, restart]. `combine` also gets the heads' values so far."""
        values = self.given[:, None].expand(-1, restarts)  # [atom, restart]
        for level in self.levels:
            for _ in range(level.rounds):
                bodies = values.index_select(0, level.body[0])  # [instance, restart]
                for literal in level.body[1:]:
                    bodies = bodies * values.index_select(0, literal)
                heads = combine(level, bodies, values.index_select(0, level.heads))
                values = values.index_copy(0, level.heads, heads)
        return values.index_select(0, self.goals)


def sum_by(groups: Tensor, values: Tensor, count: int) -> Tensor:
    return values.new_zeros(count, *values.shape[1:]).index_add(0, groups, values)


def max_by(groups: Tensor, values: Tensor, count: int) -> Tensor:
    """The largest value in each group, and 0 in an empty one."""
    index = groups.view(-1, *[1] * (values.dim() - 1)).expand_as(values)
    return values.new_zeros(count, *values.shape[1:]).scatter_reduce(0, index, values, "amax")


def noisy_or_by(groups: Tensor, values: Tensor, count: int) -> Tensor:
    just_under_one = 1 - 1e-6  # keeps the logarithm finite
    return -torch.expm1(sum_by(groups, torch.log1p(-just_under_one * values), count))
