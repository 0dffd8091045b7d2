import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.soft.logistic import Rows, fit_validated, fit_weights, logistic


def sample(seed, truth, size):
    random = np.random.default_rng(seed)
    values = np.column_stack([np.ones(size), random.normal(size=(size, len(truth) - 1))])
    return Rows(values, 1.0 * (random.random(size) < logistic(values @ truth)), np.ones(size))


@settings(max_examples=25)
@given(st.integers(0, 1000), st.sampled_from([0.0, 1.0, 8.0]))
def test_no_nearby_weights_have_a_lower_loss(seed, toll):
    rows = sample(seed, np.array([0.5, 2, -1, 0, 0]), 80)
    penalties, tolls = np.full(5, 0.5), np.full(5, toll)

    def loss(w):
        chance = 1 / (1 + np.exp(-rows.values @ w))
        fit = -np.log(np.where(rows.labels, chance, 1 - chance)).sum()
        return fit + penalties @ w**2 / 2 + tolls @ abs(w)

    weights = fit_weights(*rows, penalties, tolls=tolls)
    assert all(
        loss(weights) < loss(weights + d) + 1e-3 for d in (*np.eye(5) / 20, *-np.eye(5) / 20)
    )


def test_validation_finds_the_true_weights_among_noise_in_any_units():
    truth, units = np.array([-1, 2, -1.5, *[0] * 30]), np.array([1, 1000, 0.01, *[1] * 30])
    rows = sample(0, truth, 2000)
    rows = rows._replace(values=rows.values * units)
    weights = fit_validated(rows, np.arange(2000), np.ones(32), 0, Budget())
    assert abs(weights * units - truth).max() < 0.3
    assert (weights[3:] == 0).any()
