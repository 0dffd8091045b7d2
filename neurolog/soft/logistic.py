"""Weights that add up in log odds. The loss is convex, so NumPy does without torch or restarts."""

from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.grounding.arrays import Floats, Ids

_MAX_STEPS = 25
_INNER_STEPS = 60
_SETTLED = 1e-4  # the share of the loss that a further step must save
_INNER_FOLDS = 5
_STRENGTHS = 0.5 ** np.arange(1, 11)  # as shares of the penalty that leaves no weight at all
_RIDGE = 1.0  # the penalty on squares, for each unit of that on sizes


def logistic(odds: Floats) -> Floats:
    return np.asarray(np.exp(-np.logaddexp(0, -odds)))


def losses(odds: Floats, labels: Floats) -> Floats:
    """Each example's cross-entropy."""
    return np.asarray(np.logaddexp(0, odds) - labels * odds)


class Rows(NamedTuple):
    values: Floats  # [example, feature]
    labels: Floats
    counts: Floats  # how many examples each row stands for

    def loss(self, weights: Floats) -> float:
        return float(self.counts @ losses(self.values @ weights, self.labels))

    def slope(self, weights: Floats) -> Floats:
        return (self.counts * (logistic(self.values @ weights) - self.labels)) @ self.values


def fit_weights(
    values: Floats,
    labels: Floats,
    counts: Floats,
    penalties: Floats,
    start: Floats | None = None,
    tolls: Floats | None = None,
) -> Floats:
    """Minimise cross-entropy + `penalties @ weights**2 / 2` + `tolls @ abs(weights)`.

    Each step descends on a quadratic model of the loss, over the weights that can move.
    """
    rows = Rows(values, labels, counts)
    weights = np.zeros(values.shape[1]) if start is None else start
    toll = np.zeros_like(weights) if tolls is None else tolls

    def loss(weights: Floats) -> float:
        return rows.loss(weights) + float(penalties @ weights**2 / 2 + toll @ abs(weights))

    before = loss(weights)
    for _ in range(_MAX_STEPS):
        chance, slope = logistic(values @ weights), rows.slope(weights) + penalties * weights
        free = (weights != 0) | (abs(slope) > toll)
        spread = values[:, free] * np.sqrt(counts * chance * (1 - chance))[:, None]
        bend = spread.T @ spread + np.diag(penalties[free])
        step = np.zeros_like(weights)
        step[free] = _best_step(weights[free], slope[free], bend, toll[free])
        while (after := loss(weights + step)) > before and abs(step).max() > 1e-9:
            step /= 2
        weights, saved, before = weights + step, before - after, after
        if saved <= _SETTLED * after:
            break
    return weights


def _best_step(weights: Floats, slope: Floats, bend: Floats, tolls: Floats) -> Floats:
    """By alternating directions (ADMM), which features that nearly agree do not slow down."""
    if not tolls.any():
        return np.asarray(-np.linalg.solve(bend, slope), dtype=np.float64)
    pull = 0.2 * bend.diagonal()
    inverse = np.linalg.inv(bend + np.diag(pull))
    aim, dead_zone = bend @ weights - slope, tolls / pull
    sparse, debt = weights, np.clip(-slope / pull, -dead_zone, dead_zone)
    for _ in range(_INNER_STEPS):
        smooth = inverse @ (aim + pull * (sparse - debt)) + debt
        debt = smooth.clip(-dead_zone, dead_zone)
        sparse = smooth - debt
    return sparse - weights


def fit_validated(rows: Rows, groups: Ids, prices: Floats, seed: int, budget: Budget) -> Floats:
    """Few weights, under the penalty that best predicts rows that are left out in turn.

    Rows with the same number in `groups` are left out together. The first feature is the
    constant 1, and `prices` scale the penalty of each of the others.
    """
    counts, labels = rows.counts, rows.labels
    means = np.append(0, counts @ rows.values[:, 1:] / counts.sum())
    centred = rows.values - means
    scales = np.append(1, _scales(rows.values[:, 1:], centred[:, 1:], counts))
    rows = rows._replace(values=centred / scales)
    prices = np.append(0, prices)
    share = (counts @ labels + 0.5) / (counts.sum() + 1)
    start = np.append(np.log(share / (1 - share)), np.zeros(len(prices) - 1))
    greatest = (abs(rows.slope(start))[1:] / prices[1:]).max(initial=1e-6)

    def fit(part: Rows, strength: float, start: Floats) -> Floats:
        tolls = strength * greatest * prices
        return fit_weights(*part, _RIDGE * tolls + 1e-2, start, tolls)

    positives = np.bincount(groups, labels)
    dealt = np.lexsort((np.random.default_rng(seed).random(len(positives)), positives))
    inside = [np.isin(groups, dealt[fold::_INNER_FOLDS]) for fold in range(_INNER_FOLDS)]
    inner, best, least = [start] * _INNER_FOLDS, start, np.inf
    for strength in _STRENGTHS:
        if budget.expired and least < np.inf:
            break
        parts = [rows._replace(counts=counts * ~held) for held in inside]
        inner = [fit(part, strength, old) for part, old in zip(parts, inner, strict=True)]
        held_out = (rows._replace(counts=counts * held) for held in inside)
        loss = sum(part.loss(weights) for part, weights in zip(held_out, inner, strict=True))
        if loss >= least:
            break
        best, least = fit(rows, strength, best), loss
    weights: Floats = best / scales
    weights[0] -= means @ weights
    return np.asarray(weights)


def _scales(values: Floats, centred: Floats, counts: Floats) -> Floats:
    """Two deviations of a number count as much as a rule that holds or does not (Gelman 2008).

    What is mostly 0 has a tiny deviation, but its first step from 0 is no less an event.
    """
    deviations = np.sqrt(counts @ centred**2 / counts.sum())
    steps = np.where(values == 0, np.inf, abs(values)).min(axis=0)
    scales = np.maximum(2 * deviations, np.where((values == 0).any(axis=0), steps, 0))
    return np.where(np.ptp(values, axis=0) > 0, scales, 1.0)
