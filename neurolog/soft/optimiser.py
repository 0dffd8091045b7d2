"""Adam and RMSprop in their functional forms: a torch.optim object imports for over a second."""

from collections.abc import Sequence
from typing import Literal

import torch
from torch import Tensor
from torch.optim.adam import adam
from torch.optim.rmsprop import rmsprop


class Optimiser:
    """`memory` is how slowly it forgets the size of earlier gradients."""

    def __init__(
        self,
        parameters: Sequence[Tensor],
        kind: Literal["adam", "rmsprop"] = "adam",
        memory: float = 0.999,
        fused: bool = False,
    ) -> None:
        self.parameters = list(parameters)
        self._kind, self._memory, self._fused = kind, memory, fused
        self._states: dict[int, tuple[Tensor, Tensor, Tensor]] = {}

    def step(self, gradients: Sequence[Tensor | None], rate: float) -> None:
        """A parameter with no gradient stays as it is."""
        rows = [
            (self.parameters[number], gradient, *self._state(number))
            for number, gradient in enumerate(gradients)
            if gradient is not None
        ]
        if not rows:
            return
        parameters, grads, means, squares, steps = map(list, zip(*rows, strict=True))
        with torch.no_grad():
            if self._kind == "adam":
                adam(
                    parameters, grads, means, squares, [], steps, lr=rate, beta1=0.9,
                    beta2=self._memory, eps=1e-8, weight_decay=0, amsgrad=False, maximize=False,
                    fused=self._fused or None,
                )  # fmt: skip
            else:
                rmsprop(
                    parameters, grads, squares, [], [], steps, lr=rate, alpha=self._memory,
                    eps=1e-8, weight_decay=0, momentum=0, centered=False,
                )  # fmt: skip

    def _state(self, number: int) -> tuple[Tensor, Tensor, Tensor]:
        """Made on first use, since a lazy module's parameters have no shape until then."""
        if number not in self._states:
            parameter = self.parameters[number]
            device = parameter.device if self._fused else None
            steps = torch.tensor(0.0, dtype=torch.float32, device=device)
            self._states[number] = torch.zeros_like(parameter), torch.zeros_like(parameter), steps
        return self._states[number]
