"""Learning from entailment: gradient descent on the examples' cross-entropy."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn

from neurolog.errors import NeurologError
from neurolog.probabilistic.batches import Evaluation
from neurolog.soft.optimiser import Optimiser

_SECONDS_BETWEEN_REPORTS = 5.0
_WARMING, _COOLING = 0.02, 0.5  # the shares of all steps over which the rate rises, and falls


class Plan(NamedTuple):
    epochs: int
    batch_size: int
    learning_rate: float
    probability_rate: float
    infoloss: float
    seed: int


class Progress(NamedTuple):
    epoch: int  # counted from 1
    epochs: int
    seen: int  # examples, in this epoch
    examples: int
    loss: float  # their mean cross-entropy

    def __str__(self) -> str:
        done = f"{self.seen:,} of {self.examples:,} examples"
        return f"epoch {self.epoch} of {self.epochs}, {done}, loss {self.loss:.4f}"


def fit(
    evaluate: Callable[[list[int]], tuple[Tensor, Evaluation]],
    targets: Tensor,
    networks: nn.Module,
    learnable: nn.Module,
    plan: Plan,
    report: Callable[[Progress], object],
) -> list[float]:
    """Each epoch's mean loss. `evaluate` gives the log probabilities of the numbered examples."""
    groups = [
        (Optimiser(parameters, fused=True), rate)
        for module, rate in ((networks, plan.learning_rate), (learnable, plan.probability_rate))
        if (parameters := [p for p in module.parameters() if p.requires_grad])
    ]
    if not groups:
        hint = "write a probability as t(_), or give a network whose parameters are not frozen"
        raise NeurologError("this model has nothing to learn", hint=hint)
    networks.zero_grad()
    learnable.zero_grad()
    examples = len(targets)
    strengths = _strengths(plan.epochs * math.ceil(examples / plan.batch_size))
    shuffler = torch.Generator().manual_seed(plan.seed)
    losses, reported = [], time.monotonic()
    for epoch in range(1, plan.epochs + 1):
        seen, total = 0, 0.0
        for batch in torch.split(torch.randperm(examples, generator=shuffler), plan.batch_size):
            log_probabilities, evaluation = evaluate(batch.tolist())
            loss = cross_entropy(log_probabilities, targets[batch]).mean()
            seen, total = seen + len(batch), total + len(batch) * loss.item()
            if plan.infoloss:
                loss = loss + plan.infoloss * infoloss(evaluation.outputs)
            strength = next(strengths)
            if loss.requires_grad:
                loss.backward()  # type: ignore[no-untyped-call]
                for optimiser, rate in groups:
                    optimiser.step(list(map(_take_gradient, optimiser.parameters)), strength * rate)
            if seen == examples or time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                report(Progress(epoch, plan.epochs, seen, examples, total / seen))
                reported = time.monotonic()
        losses.append(total / examples)
    return losses


def _take_gradient(parameter: Tensor) -> Tensor | None:
    gradient, parameter.grad = parameter.grad, None
    return gradient


def _strengths(steps: int) -> Iterator[float]:
    for step in range(steps):
        yield min(1.0, (step + 1) / (_WARMING * steps), (steps - step) / (_COOLING * steps))


def cross_entropy(log_probabilities: Tensor, targets: Tensor) -> Tensor:
    if targets.min().item() == 1:
        return -log_probabilities
    targets = targets.to(log_probabilities)
    holds = log_probabilities.nan_to_num(neginf=-1e6)
    fails = (-holds.clamp_max(-1e-15).expm1()).log()
    return -(targets * holds + (1 - targets) * fails)


def infoloss(outputs: Sequence[tuple[str, Tensor]]) -> Tensor | float:
    """For each network, 1 less the entropy of its mean output, to the base of its classes."""
    by_network: dict[tuple[str, int], list[Tensor]] = {}
    for name, output in outputs:
        by_network.setdefault((name, output.shape[1]), []).append(output)
    means = (torch.cat(parts).mean(dim=0) for parts in by_network.values())
    return sum(
        1 + (mean * (mean + 1e-30).log()).sum() / math.log(len(mean))
        for mean in means
        if len(mean) > 1
    )
