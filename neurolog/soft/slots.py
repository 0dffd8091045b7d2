"""Soft program composition (Shindo et al. 2021): m slots, each a softmax over the clauses."""

import torch
from torch import Tensor

from neurolog.soft.circuit import Circuit, SoftLevel, sum_by


def soft_or(values: Tensor, dim: int, gamma: float) -> Tensor:
    return gamma * torch.logsumexp(values / gamma, dim)


class Slots:
    def __init__(
        self, circuit: Circuit, clauses: int, slots: int, gamma: float, restarts: int, seed: int
    ) -> None:
        start = torch.randn(clauses, slots, restarts, generator=torch.Generator().manual_seed(seed))
        self._logits = start.to(circuit.given.device).requires_grad_()
        self._circuit = circuit
        self._gamma = gamma
        self.parameters = [self._logits]

    def choices(self) -> Tensor:
        return self._logits.softmax(0)  # [clause, slot, restart]

    def predict(self, circuit: Circuit | None = None) -> Tensor:
        """The goals' values, in another grounding of the same clauses if one is given."""
        choices = self.choices()
        weights = torch.cat([torch.ones_like(choices[:1]), choices])  # the background's own first
        circuit = circuit or self._circuit
        (everything,) = circuit.levels
        chosen = weights.index_select(0, everything.clause)  # [instance, slot, restart]

        def combine(level: SoftLevel, bodies: Tensor, before: Tensor) -> Tensor:
            by_slot = sum_by(level.head, chosen * bodies[:, None], len(before))
            # One soft or over the slots and the old value equals the paper's two nested ones.
            return soft_or(torch.cat([by_slot, before[:, None]], 1), 1, self._gamma)

        return circuit.infer(combine, choices.shape[2]).clamp(max=1)

    def penalty(self) -> Tensor:
        return self._logits.new_zeros(self._logits.shape[2])
