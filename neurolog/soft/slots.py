"""Soft program composition (Shindo et al. 2021): m slots, each a softmax over the clauses."""

import torch
from torch import Tensor

from neurolog.soft.circuit import Circuit, SoftLevel

_NEGLIGIBLE = -30.0  # an exponent; far below it, exp takes a slow path to return nothing


def soft_or(values: Tensor, gamma: float) -> Tensor:
    """gamma · log Σ exp(value / gamma), over the first dimension."""
    largest = values.detach().amax(0)
    return largest + gamma * ((values - largest) / gamma).clamp(min=_NEGLIGIBLE).exp().sum(0).log()


class Slots:
    def __init__(
        self, circuit: Circuit, clauses: int, slots: int, gamma: float, restarts: int, seed: int
    ) -> None:
        start = torch.randn(slots, restarts, clauses, generator=torch.Generator().manual_seed(seed))
        self._logits = start.to(circuit.given.device).requires_grad_()
        self._circuit = circuit
        self._gamma = gamma
        self.parameters = [self._logits]

    def choices(self) -> Tensor:
        return self._logits.softmax(2)  # [slot, restart, clause]

    def predict(self, circuit: Circuit | None = None) -> Tensor:
        """The goals' values, in another grounding of the same clauses if one is given."""
        choices = self.choices()
        slots, restarts, _ = choices.shape
        weights = torch.cat(
            [torch.ones_like(choices[..., :1]), choices], 2
        )  # the background's first
        circuit = circuit or self._circuit
        (everything,) = circuit.levels
        # Instances come last, where torch gathers and scatters them fastest.
        chosen = weights.flatten(0, 1).index_select(1, everything.clause).view(slots, restarts, -1)

        def combine(level: SoftLevel, bodies: Tensor, before: Tensor) -> Tensor:
            fired = (chosen * bodies.T.contiguous()).flatten(0, 1)  # [slot and restart, instance]
            by_slot = fired.new_zeros(len(fired), len(before)).index_add(1, level.head, fired)
            # One soft or over the slots and the old value equals the paper's two nested ones.
            either = torch.cat([by_slot.view(slots, restarts, len(before)), before.T[None]])
            return soft_or(either, self._gamma).T

        return circuit.infer(combine, restarts).clamp(max=1)

    def penalty(self) -> Tensor:
        return self._logits.new_zeros(self._logits.shape[1])
