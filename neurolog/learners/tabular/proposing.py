"""Trains boundaries and memberships by gradient descent, and reads rules off the neurons."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from neurolog.grounding.arrays import Floats, Ids
from neurolog.learners.method import Losses, Run
from neurolog.learners.tabular.attributes import Condition, Rule, Sample, roundest
from neurolog.problem.settings import Value
from neurolog.soft.boundaries import Boundaries
from neurolog.soft.device import choose_device
from neurolog.soft.training import Schedule, train

_MOST_ROWS = 1_500
_SMALL = 200  # rows; a larger table gets more neurons, and must still pay for its literals
_WORK = 24_000  # rows times restarts, for up to three classes
_RESTARTS = (6, 32)
_WIDTH = 24  # the most attributes that one restart sees
_NEURONS = 4  # for each class
_STEPS = 100
_LEARNING_RATE = 0.3
_SHARPNESS = (10.0, 30.0)  # blunt boundaries feel distant rows; sharp ones act as the rules will
_LABEL_NOISE = 0.01
_OPEN_GATE = 0.3


def propose(sample: Sample, settings: Mapping[str, Value], run: Run) -> tuple[list[Rule], Losses]:
    sample = sample.at_most(_MOST_ROWS, run.seed)
    rows, classes = len(sample.labels), sample.classes
    scale = math.sqrt(max(1.0, rows / _SMALL))
    affordable = np.clip(_WORK // (rows * max(1, classes / 3)), *_RESTARTS)
    neurons = int(settings.get("neurons", round(_NEURONS * math.sqrt(scale))))
    ranks = _ranks(sample)
    views, seen = _views(ranks, sample, int(settings.get("restarts", affordable)), run.seed)
    network = Boundaries(seen, classes, neurons, run.seed, choose_device(run.device))
    schedule = Schedule(
        steps=math.ceil(int(settings.get("steps", _STEPS)) / len(_SHARPNESS)),
        learning_rate=float(settings.get("learning_rate", _LEARNING_RATE)),
        label_noise=_LABEL_NOISE,
    )
    truths = np.eye(classes)[sample.labels].ravel()
    counts = np.full(len(truths), 1 / scale)
    losses: list[list[float]] = []
    for network.sharpness in _SHARPNESS:
        losses += train(network, truths, schedule, run.budget, run.seed, counts).tolist()
    rules = _read_rules(network, views, ranks, sample)
    return list(dict.fromkeys(rule for rule in rules if rule.conditions)), losses


def _ranks(sample: Sample) -> Floats:
    """Numbers as quantiles, so that neither units nor outliers matter."""
    ranks = sample.values.copy()
    for own, attribute in zip(ranks.T, sample.attributes, strict=True):
        if attribute.numeric:
            known = ~np.isnan(own)
            ordered = np.sort(own[known])
            ends = ordered.searchsorted(own[known]) + ordered.searchsorted(own[known], "right")
            own[known] = ends / max(1, 2 * len(ordered))
    return ranks


def _views(ranks: Floats, sample: Sample, restarts: int, seed: int) -> tuple[Ids, Floats]:
    """Each restart's attributes, and their ranks [restart, row, attribute].

    Restarts that see different attributes, some many and some few, find different rules.
    """
    random = np.random.default_rng(seed)
    chances = np.array([_information(own, sample) for own in ranks.T])
    chances += chances.mean() / 2 + 1e-9  # some attributes matter only together
    width = min(_WIDTH, len(chances))
    chances /= chances.sum()
    views = np.array([random.choice(len(chances), width, False, chances) for _ in range(restarts)])
    seen = ranks[:, views].transpose(1, 0, 2).copy()
    for own, shown in zip(seen, np.linspace(width, max(2, width / 4), restarts), strict=True):
        own[:, round(shown) :] = np.nan
    return views, seen


def _information(ranks: Floats, sample: Sample) -> float:
    """What an attribute's quartile says about the class."""
    quartiles = np.nan_to_num(np.minimum(4 * ranks, 3), nan=4).astype(np.int64)
    joint = np.full((5, sample.classes), 1e-9)
    np.add.at(joint, (quartiles, sample.labels), 1)
    joint /= joint.sum()
    return max(0.0, float((joint * np.log(joint / np.outer(joint.sum(1), joint.sum(0)))).sum()))


def _read_rules(network: Boundaries, views: Ids, ranks: Floats, sample: Sample) -> Iterator[Rule]:
    places, memberships, gates = network.weights()
    for restart, neuron in np.argwhere(gates > _OPEN_GATE).tolist():
        rule = Rule(neuron * sample.classes // gates.shape[1], ())
        for side, slot, bound in np.argwhere(memberships[restart, neuron] > 0.5).tolist():
            attribute, place = int(views[restart, slot]), places[restart, slot, bound]
            own, rank = sample.values[:, attribute], ranks[:, attribute]
            under, over = own[rank <= place], own[rank > place]
            if len(under) and len(over):
                threshold = roundest(float(under.max()), float(over.min()))
                rule = rule.with_condition(Condition(attribute, side == 0, threshold))
        yield rule
