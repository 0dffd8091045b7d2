"""The probabilities written as t(...), as parameters that training cannot put out of range."""

import torch
from torch import Tensor, nn

from neurolog.probabilistic.annotations import Learnable

_LEAST_START = 1e-6  # from 0, a logit could never move


class Distribution(nn.Module):
    """A softmax shares out, among the learned outcomes, what the fixed ones leave."""

    fixed: Tensor
    places: Tensor

    def __init__(self, annotation: Learnable) -> None:
        super().__init__()
        start = torch.tensor(annotation.probabilities, dtype=torch.float64)
        learned = torch.tensor(annotation.learned)
        self._start = start[learned].clamp_min(_LEAST_START).log()
        self.logits = nn.Parameter(self._start.clone())
        self.register_buffer("fixed", start * ~learned, persistent=False)
        self.register_buffer("places", learned.nonzero()[:, 0], persistent=False)

    def reset_parameters(self) -> None:
        with torch.no_grad():
            self.logits.copy_(self._start)

    def forward(self) -> Tensor:
        fixed = self.fixed.double()
        shares = (1 - fixed.sum()).clamp_min(0) * self.logits.double().softmax(0)
        return fixed.index_add(0, self.places, shares)
