"""Weights that add up in log odds. The loss is convex, so NumPy does without torch or restarts."""

import numpy as np

from neurolog.grounding.arrays import Floats

_MAX_STEPS = 40
_SETTLED = 1e-5  # nats that a further step may promise


def logistic(odds: Floats) -> Floats:
    return np.asarray(np.exp(-np.logaddexp(0, -odds)))


def losses(odds: Floats, labels: Floats) -> Floats:
    """Each example's cross-entropy."""
    return np.asarray(np.logaddexp(0, odds) - labels * odds)


def fit_weights(
    values: Floats, labels: Floats, counts: Floats, penalties: Floats, start: Floats | None = None
) -> Floats:
    """Minimise cross-entropy plus `penalties @ weights**2 / 2`, by Newton's method.

    `values` is [example, feature], and `counts` says how many examples each row stands for.
    """

    def loss(weights: Floats) -> float:
        return float(counts @ losses(values @ weights, labels) + penalties @ weights**2 / 2)

    weights = np.zeros(values.shape[1]) if start is None else start
    for _ in range(_MAX_STEPS):
        chance = logistic(values @ weights)
        slope = values.T @ (counts * (chance - labels)) + penalties * weights
        bend = (values.T * (counts * chance * (1 - chance))) @ values + np.diag(penalties)
        step, before = np.linalg.solve(bend, slope), loss(weights)
        while step @ slope > _SETTLED and loss(weights - step) > before:
            step /= 2
        weights = weights - step
        if step @ slope <= _SETTLED:
            break
    return weights
