"""Soft composition: weighs the proposed clauses against each other by gradient descent."""

import math
from dataclasses import replace

import numpy as np

from neurolog.grounding.arrays import Floats, Ids, distinct_rows
from neurolog.grounding.crisp import models, without_dead_instances
from neurolog.learners.method import Losses, Run
from neurolog.learners.selection import Pool
from neurolog.soft.circuit import Circuit
from neurolog.soft.device import choose_device
from neurolog.soft.gates import Gates
from neurolog.soft.training import Schedule, train

_STEPS = 80
_LEARNING_RATE = 0.4
_RESTARTS = 8
_MAX_ROUNDS = 12
_MAX_EXAMPLES = 4_000


def train_gates(pool: Pool, error_rate: float, run: Run) -> tuple[Floats, Losses]:
    """How far each clause's gate is open after training, [clause, restart], and the losses."""
    settings = pool.evidence.problem.settings
    random = np.random.default_rng(run.seed)
    shares = np.linspace(0.05, 0.9, 256)[:, None]
    values, rounds = models(pool.ground, random.random((256, len(pool.clauses))) < shares)
    examples, counts = _representatives(pool, values[pool.ground.goals].view(np.int64))
    ground = without_dead_instances(replace(pool.ground, goals=pool.ground.goals[examples]))
    circuit = Circuit.levelled(ground, min(max(rounds, 2), _MAX_ROUNDS), choose_device(run.device))
    costs = [bits * math.log(2) for bits in pool.costs]
    # Few examples cannot pay for even the right program, so its price is scaled to their worth.
    discount = min(1.0, pool.length.chance_bits / (8 * float(np.mean(pool.costs))))
    restarts = int(settings.get("restarts", _RESTARTS))
    gates = Gates(circuit, [discount * cost for cost in costs], restarts, run.seed)
    schedule = Schedule(
        steps=int(settings.get("steps", _STEPS)),
        learning_rate=float(settings.get("learning_rate", _LEARNING_RATE)),
        memory=0.85,  # or the first large gradients would drown the small pull of the penalty
        label_noise=min(max(error_rate / 2, 1e-4), 0.2),
    )
    losses = train(gates, pool.evidence.labels[examples], schedule, run.budget, run.seed, counts)
    return np.asarray(gates.openings().detach().cpu().numpy(), dtype=np.float64), losses.tolist()


def _representatives(pool: Pool, signatures: Ids) -> tuple[Ids, Floats]:
    """The smallest of each group of examples that random programs cannot tell apart."""
    by_size = np.argsort(pool.evidence.sizes, kind="stable")
    labels = pool.evidence.labels[by_size].view(np.int64)
    firsts, kinds = distinct_rows([labels, *signatures[by_size].T])
    counts = np.bincount(kinds)
    largest = np.argsort(-counts, kind="stable")[:_MAX_EXAMPLES]
    return by_size[firsts[largest]], counts[largest].astype(np.float64)
