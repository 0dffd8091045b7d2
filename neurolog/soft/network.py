"""C-IL2P (Garcez and Zaverucha 1999): a propositional program as a network with one hidden layer.

True is 1 and false is -1. Each clause is a hidden unit that fires when its whole body is true, and
each head is an output that fires when one of its clauses does.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from neurolog.grounding.arrays import Floats, Mask

_FIRST_LAYER_NOISE = 0.5  # the spread of what a hidden unit receives from all its random weights
_SECOND_LAYER_NOISE = 0.5


class Rule(NamedTuple):
    """A propositional clause: the number of an output, and those of the inputs in its body."""

    head: int
    positive: tuple[int, ...] = ()
    negated: tuple[int, ...] = ()


class Weights(NamedTuple):
    """All may have a leading dimension of restarts."""

    body: Tensor  # [input, hidden]
    clause_thresholds: Tensor  # [1, hidden]
    head: Tensor  # [hidden, output]
    head_thresholds: Tensor  # [1, output]

    def outputs(self, inputs: Tensor) -> Tensor:
        """[row, input] to [row, output]. For a translated program, one step of consequence."""
        hidden = _activation(inputs @ self.body - self.clause_thresholds)
        return _activation(hidden @ self.head - self.head_thresholds)


def _activation(potential: Tensor) -> Tensor:
    return 2 * potential.sigmoid() - 1


def truth_margin(program: Sequence[Rule]) -> float:
    """The paper's A: a value above it is true, and one below its negative is false."""
    widest = _widest(program)
    return widest / (widest + 1)  # half-way through the range that the theorem allows


def _widest(program: Sequence[Rule]) -> int:
    lengths = [len(rule.positive) + len(rule.negated) for rule in program]
    return max([1, *lengths, *Counter(rule.head for rule in program).values()])


def translate(program: Sequence[Rule], inputs: int, outputs: int, spare: int = 0) -> Weights:
    """The network that computes the program's consequence operator, with `spare` idle units."""
    margin, widest = truth_margin(program), _widest(program)
    weight = 2 * math.log((1 + margin) / (1 - margin)) / (widest * (margin - 1) + margin + 1)
    step, hidden = (1 + margin) * weight / 2, len(program) + spare
    network = Weights(
        body=torch.zeros(inputs, hidden),
        clause_thresholds=torch.zeros(1, hidden),
        head=torch.zeros(hidden, outputs),
        head_thresholds=torch.full((1, outputs), step),
    )
    for unit, rule in enumerate(program):
        for atoms, sign in ((rule.positive, 1), (rule.negated, -1)):
            for atom in atoms:
                network.body[atom, unit] += sign * weight
        network.clause_thresholds[0, unit] = step * (len(rule.positive) + len(rule.negated) - 1)
        network.head[unit, rule.head] = weight
        network.head_thresholds[0, rule.head] -= step
    return network


class Network:
    """Trains copies of a network with one output, each disturbed by its own small weights.

    Training adds only positive weights, as in the translation of a program without negation. A
    network that relied on what is false could not be put into such rules.
    """

    def __init__(
        self,
        start: Weights,
        truth: Mask,
        decay: float,
        restarts: int,
        seed: int,
        device: torch.device,
    ) -> None:
        """`truth` is [example, input]. `decay` is the price of raising a weight by 1."""
        self._device = device
        self._decay = decay
        self._inputs = self._bipolar(truth)
        self._start = Weights(*(part.to(device) for part in start))
        random = torch.Generator().manual_seed(seed)
        spreads = _FIRST_LAYER_NOISE / math.sqrt(truth.shape[1]), 0, _SECOND_LAYER_NOISE, 0
        self.parameters = [
            (spread * torch.randn(restarts, *part.shape, generator=random))
            .to(device)
            .requires_grad_()
            for part, spread in zip(start, spreads, strict=True)
        ]

    def weights(self) -> Weights:
        body, clause_thresholds, head, head_thresholds = self.parameters
        body, head = body.abs(), head.abs()
        # Most inputs are false for most examples, so a step on all their weights would shift every
        # example alike and saturate the unit. The thresholds move along to cancel that.
        drift = self._inputs.mean(0, keepdim=True) @ body
        changes = body, clause_thresholds + drift, head, head_thresholds
        return Weights(*(old + change for old, change in zip(self._start, changes, strict=True)))

    def predict(self) -> Tensor:
        return self._chances(self._inputs)

    def penalty(self) -> Tensor:
        """Leaves each unit few strong inputs, which is what lets rules be read from it."""
        body, _, head, _ = self.parameters
        return self._decay * (body.abs().sum((1, 2)) + head.abs().sum((1, 2)))

    def chances(self, truth: Mask, restart: int) -> Floats:
        """The output for any examples, scaled to lie between 0 and 1."""
        return _as_array(self._chances(self._bipolar(truth))[:, restart])

    def pulls(self, restart: int) -> Floats:
        """[hidden, input]: how strongly a true input raises the output through each unit."""
        weights = self.weights()
        return _as_array(weights.body[restart].T * weights.head[restart])

    def _chances(self, inputs: Tensor) -> Tensor:
        return (self.weights().outputs(inputs)[:, :, 0].T + 1) / 2

    def _bipolar(self, truth: Mask) -> Tensor:
        return 2 * torch.from_numpy(truth).to(self._device).float() - 1


def _as_array(values: Tensor) -> Floats:
    return np.asarray(values.detach().cpu().numpy(), dtype=np.float64)
