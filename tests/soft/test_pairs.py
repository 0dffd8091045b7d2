from itertools import product

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from torch._subclasses.fake_tensor import FakeTensorMode

from neurolog.budget import Budget
from neurolog.grounding.program import FIXED, TRUE, GroundProgram
from neurolog.soft.pairs import Pairs
from neurolog.soft.training import Schedule, train

CPU = torch.device("cpu")


def program_of(instances, given):
    clause, head, *body = np.array(instances).T
    atoms = np.arange(len(given))
    return GroundProgram(atoms, np.array(given), atoms[1:], clause, head, np.stack(body, axis=1))


@pytest.mark.parametrize(
    ("valuation", "applied"),
    [([0.0, 0.0, 0.1, 0.3], [0.1, 0.3, 0.0, 0.0]), ([0.2, 0.9, 0.7, 0.4], [0.7, 0.4, 0.0, 0.0])],
)
def test_table_1_of_the_paper(valuation, applied):
    """p(X) :- q(X), on the atoms p(a), p(b), q(a) and q(b)."""
    program = program_of([(0, 1, 3, TRUE), (0, 2, 4, TRUE)], [1.0, *valuation])
    after = Pairs(program, [(np.array([0]), np.array([1]))], 1, 1, 0, CPU).predict()[:, 0]
    before = torch.tensor(valuation)
    assert ((after - before) / (1 - before)).tolist() == pytest.approx(applied, abs=1e-5)


# Atoms 1 to 3 belong to the first predicate, and 4 and 5 to the second.
CHOICES = [(np.array([0, 1]), np.array([2, 3, 4])), (np.array([5, 6]), np.array([7]))]
HEADS = [(1, 2, 3), (4, 5)]
atoms = st.sampled_from([TRUE, TRUE, TRUE, 1, 2, 3, 4, 5])
instances = st.one_of(
    st.tuples(st.integers(0, 4), st.sampled_from(HEADS[0]), atoms, atoms),
    st.tuples(st.integers(5, 7), st.sampled_from(HEADS[1]), atoms, atoms),
)


@settings(max_examples=60)
@given(st.lists(instances, min_size=1, max_size=30), st.integers(1, 4))
def test_the_sparse_form_equals_the_sum_over_all_pairs(rows, steps):
    pairs = Pairs(program_of(rows, [True] + [False] * 5), CHOICES, steps, 1, 0, CPU)
    values = np.array([1.0, 0, 0, 0, 0, 0])
    for _ in range(steps):
        derived = np.zeros(6)
        for (first, second), logits, heads in zip(CHOICES, pairs.parameters, HEADS, strict=True):
            weights = logits.detach().flatten().softmax(0).tolist()
            for (weight, pair), head in product(
                zip(weights, product(first, second), strict=True), heads
            ):
                bodies = [values[a] * values[b] for c, h, a, b in rows if c in pair and h == head]
                derived[head] += weight * max(bodies, default=0)
        values = values + derived - values * derived
    assert pairs.predict()[:, 0].tolist() == pytest.approx(values[1:].tolist(), abs=1e-5)


def test_the_backgrounds_own_clauses_have_no_weight():
    program = program_of([(FIXED, 1, TRUE, TRUE)], [True, False])
    assert Pairs(program, CHOICES, 1, 2, 0, CPU).predict().tolist() == [[1, 1]]


def test_training_stays_on_the_device_and_reads_nothing_back():
    rows = [(0, 1, TRUE, TRUE), (1, 2, 1, TRUE), (2, 2, 1, 1), (3, 1, 2, TRUE)]
    with FakeTensorMode():
        pairs = Pairs(
            program_of(rows, [True, False, False]), CHOICES, 2, 3, 0, torch.device("meta")
        )
        losses = train(pairs, np.array([1.0, 0.0]), Schedule(2, 0.1), Budget(), 0)
    assert (losses.device.type, losses.shape) == ("meta", (3, 3))
