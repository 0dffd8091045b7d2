"""Gradient descent on any soft program, with all restarts side by side in one tensor."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, Protocol

import torch
from torch import Tensor

# The functional optimisers: building a torch.optim object first imports for over a second.
from torch.optim.adam import adam
from torch.optim.rmsprop import rmsprop

from neurolog.budget import Budget
from neurolog.grounding.arrays import Floats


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
    optimiser = _Optimiser(program.parameters, schedule)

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
            optimiser.descend((batch @ errors + warmth * penalty).sum())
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


class _Optimiser:
    def __init__(self, parameters: Sequence[Tensor], schedule: Schedule) -> None:
        self._parameters = list(parameters)
        self._schedule = schedule
        self._means = [torch.zeros_like(parameter) for parameter in parameters]
        self._squares = [torch.zeros_like(parameter) for parameter in parameters]
        self._steps = [torch.tensor(0.0) for _ in parameters]

    def descend(self, loss: Tensor) -> None:
        if not loss.requires_grad:  # no clause reaches an example
            return
        parameters, rate = self._parameters, self._schedule.learning_rate
        memory = self._schedule.memory
        grads = list(torch.autograd.grad(loss, parameters, materialize_grads=True))
        with torch.no_grad():
            if self._schedule.optimiser == "adam":
                adam(
                    parameters, grads, self._means, self._squares, [], self._steps, lr=rate,
                    beta1=0.9, beta2=memory, eps=1e-8, weight_decay=0, amsgrad=False,
                    maximize=False,
                )  # fmt: skip
            else:
                rmsprop(
                    parameters, grads, self._squares, [], [], self._steps, lr=rate,
                    alpha=memory, eps=1e-8, weight_decay=0, momentum=0, centered=False,
                )  # fmt: skip
