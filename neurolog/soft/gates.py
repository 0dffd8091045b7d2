"""A gate for each clause: the chance that it is in the program."""

from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn.functional import pad

from neurolog.soft.circuit import Circuit, SoftLevel, max_by, noisy_or_by


class Gates:
    def __init__(self, circuit: Circuit, costs: Sequence[float], restarts: int, seed: int) -> None:
        """`costs` is what each open gate adds to the loss."""
        device = circuit.given.device
        noise = torch.randn(len(costs), restarts, generator=torch.Generator().manual_seed(seed))
        # Deep recursion has a gradient only with gates nearly open, and wide choices only with
        # them nearly shut, so the restarts begin at different levels.
        start = noise + torch.linspace(-3, 2, restarts)
        self._logits = start.to(device).requires_grad_()  # [clause, restart]
        self._costs = torch.tensor(costs, device=device)
        self._circuit = circuit
        self.parameters = [self._logits]

    def openings(self) -> Tensor:
        return self._logits.sigmoid()

    def predict(self) -> Tensor:
        gates = pad(self.openings(), (0, 0, 1, 0), value=1.0)  # the background's own is open

        def combine(level: SoftLevel, bodies: Tensor, before: Tensor) -> Tensor:
            fired = gates.index_select(0, level.clause) * bodies
            # Around a cycle, noisy-or would drive any weak support up to 1.
            either = max_by if level.cyclic else noisy_or_by
            return either(level.head, fired, len(before))

        return self._circuit.infer(combine, gates.shape[1])

    def penalty(self) -> Tensor:
        return self._costs @ self.openings()
