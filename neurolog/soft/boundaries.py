"""Thresholds as weights (Payani and Fekri 2019, appendix D).

Each attribute has a few boundaries t, and so the soft literals sigmoid(c(x - t)) and
sigmoid(-c(x - t)). Each class is a disjunction of conjunction neurons over those literals.
"""

import torch
from torch import Tensor, unflatten
from torch.nn.functional import softplus

from neurolog.grounding.arrays import Floats

_BOUNDARIES = 72  # in all, though each attribute gets at least 3, and no more than it can use
_MEMBERS_AT_START = 2.0  # the sum of a neuron's memberships, roughly
_LITERAL_COST = 0.5  # nats
_JUST_UNDER_ONE = 1 - 1e-6  # keeps logarithms finite


class Boundaries:
    def __init__(
        self, ranks: Floats, classes: int, neurons: int, seed: int, device: torch.device
    ) -> None:
        """`ranks` is [restart, row, attribute], from 0 to 1, and NaN where a value is missing."""
        restarts, _, attributes = ranks.shape
        self._bounds = bounds = max(3, min(_BOUNDARIES // attributes, 2 * classes))
        values = torch.tensor(ranks, dtype=torch.float32, device=device)
        self._ranks = values.nan_to_num().repeat_interleave(bounds, 2)
        self._missing = values.isnan().float()
        self._classes = classes
        self.sharpness = 1.0
        random = torch.Generator().manual_seed(seed)
        jitter = torch.rand(restarts, 1, attributes, bounds, generator=random)
        places = (0.05 + 0.9 * (torch.arange(bounds) + jitter) / bounds).flatten(2)
        members = torch.randn(restarts, 2, places.shape[2], classes * neurons, generator=random)
        members += torch.tensor(_MEMBERS_AT_START / (2 * places.shape[2])).log() - 0.5
        gates = torch.zeros(restarts, 1, classes * neurons)
        # As logits, the boundaries stay in range and move in smaller steps than the memberships.
        start = (4 * places.logit(), members, gates)
        self.parameters = [weights.to(device).requires_grad_() for weights in start]

    def predict(self) -> Tensor:
        """[row * class, restart]. A conjunction is the product of (1 - m) ** (1 - x).

        On truth values that equals dNL's product of 1 - m(1 - x), and it is a matrix product.
        """
        _, members, gates = self.parameters
        above = (self.sharpness * (self._ranks - self._places())).sigmoid()  # [restart, row, bound]
        needs_above, needs_below = softplus(members).unbind(1)  # [restart, bound, neuron]
        unmet = needs_above.sum(1, keepdim=True) + above @ (needs_below - needs_above)
        # A missing value has rank 0, and yet it is below no boundary.
        unmet = unmet + self._missing @ unflatten(needs_below, 1, (-1, self._bounds)).sum(2)
        fired = gates.sigmoid() * (-unmet.clamp(0, 30)).exp()  # [restart, row, neuron]
        silent = unflatten(torch.log1p(-_JUST_UNDER_ONE * fired), 2, (self._classes, -1)).sum(3)
        return -torch.expm1(silent).flatten(1).T

    def penalty(self) -> Tensor:
        return _LITERAL_COST * self.parameters[1].sigmoid().sum((1, 2, 3))

    def weights(self) -> tuple[Floats, Floats, Floats]:
        """The boundaries [restart, attribute, bound]; the memberships [restart, neuron, side,
        attribute, bound], with "above" as side 0; and the gates [restart, neuron]."""
        _, members, gates = self.parameters
        parts = (
            unflatten(self._places()[:, 0], 1, (-1, self._bounds)),
            unflatten(members.sigmoid().permute(0, 3, 1, 2), 3, (-1, self._bounds)),
            gates.sigmoid()[:, 0],
        )
        places, memberships, openings = (part.detach().cpu().double().numpy() for part in parts)
        return places, memberships, openings

    def _places(self) -> Tensor:
        return (self.parameters[0] / 4).sigmoid()
