"""Gradient descent on any soft program, with all restarts side by side in one tensor."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import torch
from torch import Tensor

from neurolog.budget import Budget
from neurolog.grounding.arrays import Floats
from neurolog.soft.optimiser import Optimiser


class SoftProgram(Protocol):
    parameters: list[Tensor]

    def predict(self) -> Tensor:
        """The chance of each example, [example, restart]."""

    def penalty(self) -> Tensor:
        """What the program's size adds to the loss, [restart]."""


@dataclass(frozen=True)
class Schedule:
    steps: int
    learning_rate: float
    optimiser: Literal["adam", "rmsprop"] = "adam"
    batch_fraction: float = 1.0
    memory: float = 0.99  # how slowly the optimiser forgets the size of earlier gradients
    label_noise: float = 1e-5  # the chance that a label is wrong, which bounds one example's loss

    def under(self, settings: Mapping[str, int | float | str]) -> "Schedule":
        """With the steps and the learning rate that a problem sets, if it does."""
        steps = int(settings.get("steps", self.steps))
        rate = float(settings.get("learning_rate", self.learning_rate))
        return replace(self, steps=steps, learning_rate=rate)


def cross_entropy(predicted: Tensor, labels: Tensor, label_noise: float) -> Tensor:
    chance = label_noise + (1 - 2 * label_noise) * predicted
    return -(labels * chance.log() + (1 - labels) * (1 - chance).log())


def train(
    program: SoftProgram,
    labels: Floats,
    schedule: Schedule,
    budget: Budget,
    seed: int,
    counts: Floats | None = None,
) -> Tensor:
    """Fit the weights until the steps or the time run out. `counts` weighs the examples.

    Returns the loss on all examples before each step and after the last, [step, restart].
    """
    device = program.parameters[0].device
    targets = torch.tensor(labels, dtype=torch.float32, device=device)[:, None]
    weights = torch.ones(len(labels)) if counts is None else torch.tensor(counts).float()
    weights = weights.to(device)
    optimiser = Optimiser(program.parameters, schedule.optimiser, schedule.memory)

    def losses() -> Tensor:
        return cross_entropy(program.predict(), targets, schedule.label_noise)

    history = []
    with _one_thread():
        for step, batch in enumerate(_batches(weights, schedule, seed)):
            if budget.expired:
                break
            budget.report(f"training, step {step + 1} of {schedule.steps}")
            errors, penalty = losses(), program.penalty()  # [example, restart], [restart]
            # At full strength from the start, the penalty shuts clauses before their partners open.
            warmth = min(1.0, 2 * step / schedule.steps)
            loss = (batch @ errors + warmth * penalty).sum()
            if loss.requires_grad:  # or no clause reaches an example
                grads = torch.autograd.grad(loss, program.parameters, materialize_grads=True)
                optimiser.step(grads, schedule.learning_rate)
            history.append((weights @ errors + penalty).detach())
        with torch.no_grad():
            return torch.stack([*history, weights @ losses() + program.penalty()])


def _batches(weights: Tensor, schedule: Schedule, seed: int) -> Iterator[Tensor]:
    """For each step, the examples' weights, with zero for those outside the minibatch."""
    size = max(1, round(schedule.batch_fraction * len(weights)))
    random = torch.Generator().manual_seed(seed)
    for _ in range(schedule.steps):
        if size == len(weights):
            yield weights
        else:
            inside = torch.randperm(len(weights), generator=random) < size
            yield weights * inside.to(weights.device)


@contextmanager
def _one_thread() -> Iterator[None]:
    """These tensors are too small to gain from threads, which would also reorder sums."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)
