import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from neurolog.evaluation.metrics import Metrics, accuracy, auroc, average_precision
from neurolog.problem.problem import Example

# Few distinct scores, so that ties are common.
scored = st.lists(st.tuples(st.booleans(), st.integers(0, 5)), min_size=2, max_size=25)


def columns(rows):
    positive, scores = np.array([p for p, _ in rows]), np.array([s / 5 for _, s in rows])
    assume(positive.any() and not positive.all())
    return positive, scores


@given(scored)
def test_average_precision_is_the_mean_precision_at_each_positive(rows):
    positive, scores = columns(rows)
    expected = np.mean([positive[scores >= score].mean() for score in scores[positive]])
    assert average_precision(positive, scores) == pytest.approx(expected)


@given(scored)
def test_auroc_is_the_chance_that_a_positive_outranks_a_negative(rows):
    positive, scores = columns(rows)
    wins = [(p > n) + (p == n) / 2 for p in scores[positive] for n in scores[~positive]]
    assert auroc(positive, scores) == pytest.approx(np.mean(wins))


@pytest.mark.parametrize("label", [0.0, 1.0])
def test_one_label_has_no_curve(label):
    examples = [Example(("p", name), label) for name in "ab"]
    assert Metrics.of(examples, np.array([0.2, 0.9])) == (0.5, None, None)


def test_a_case_goes_to_its_best_class_and_a_tie_earns_what_a_guess_would():
    truths = {"a": "x", "b": "y", "c": "z"}
    examples = [Example(("is", k, c), float(c == t)) for k, t in truths.items() for c in "xyz"]
    scores = np.array([0.3, 0.1, 0.2, 0.9, 0.8, 0.1, 0.0, 0.4, 0.4])
    assert accuracy(examples, scores) == pytest.approx((1 + 0 + 0.5) / 3)
