"""A single conjunction neuron on clamped inputs, in many restarts."""

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import pad, softplus

from neurolog.candidates.clamping import Clamped
from neurolog.grounding.arrays import Floats, Mask
from neurolog.soft.device import on_device

_TRUE_AT_START, _FALSE_AT_START = -1.0, -9.0
_HARDEST = 50  # rows of negative examples that count in a restart's loss
_NEGATIVE_WEIGHT = 3.0
_SEARCHING = 1 / 3  # the share of the restarts that look for counterexamples in a step
_FOUND_AT_ONCE = 6


class Conjunctions:
    """Predicts the positive examples, and then each restart's hardest rows of negative ones.

    Those rows may be millions, so it trains on the few that its own rules have been found to admit.
    """

    def __init__(
        self,
        table: Clamped,
        examples: Mask,
        restarts: int,
        random: np.random.Generator,
        device: torch.device,
    ) -> None:
        self._table, self._random, self._device = table, random, device
        rows = table.positive[examples]
        self._positive = self._falsity(rows)  # [example, row, literal]
        self._negative = self._falsity(table.counterexamples((), 2 * _HARDEST, random))
        # Literals that tie an extra variable down help only together, so no gradient leads to them
        # from nothing. Each restart leans towards all that are true in one row.
        seeds = rows[*(random.integers(size, size=restarts) for size in rows.shape[:2])]
        start = random.normal(np.where(seeds, _TRUE_AT_START, _FALSE_AT_START))
        self._logits = on_device(start, device).float().requires_grad_()  # [restart, literal]
        self.parameters = [self._logits]
        self.labels = np.repeat([1.0, 0.0], [len(rows), _HARDEST])
        self.weights = np.where(self.labels, 1.0, _NEGATIVE_WEIGHT)

    def memberships(self) -> Floats:
        return self._logits.detach().sigmoid().cpu().double().numpy()

    def predict(self) -> Tensor:
        self._add_counterexamples()
        costs = softplus(self._logits)  # -log(1 - m), which a false input adds to -log of the value
        with torch.no_grad():
            by_row = (costs @ self._positive.flatten(0, 1).T).view(-1, *self._positive.shape[:2])
            best = self._positive[torch.arange(len(self._positive)), by_row.min(2).indices]
        positive = (-(best * costs[:, None]).sum(2)).exp()  # [restart, example]
        negative = pad((-costs @ self._negative.T).exp(), (0, _HARDEST)).topk(_HARDEST).values
        return torch.cat([positive, negative], 1).T

    def penalty(self) -> Tensor:
        return self._logits.new_zeros(len(self._logits))

    def _add_counterexamples(self) -> None:
        """A rule drawn by the memberships admits a row with the chance that is the row's value."""
        memberships, random = self.memberships(), self._random
        searching = memberships[random.random(len(memberships)) < _SEARCHING]
        bodies = (np.flatnonzero(random.random(len(each)) < each).tolist() for each in searching)
        found = (self._table.counterexamples(body, _FOUND_AT_ONCE, random) for body in bodies)
        self._negative = torch.cat([self._negative, *map(self._falsity, found)])

    def _falsity(self, rows: Mask) -> Tensor:
        return on_device(~rows, self._device).float()
