"""Every subset of a ground program's clauses, against the engine with tabling."""

from itertools import compress, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.crisp import predictions, without_dead_instances
from neurolog.learners.program import Program
from neurolog.syntax.reader import read_clauses
from tests.texts import evidence_of

CLAUSES = read_clauses(
    """
    t(X, Y) :- e(X, Y).
    t(X, Y) :- e(X, Z), t(Z, Y).
    t(X, Y) :- t(Y, X).
    t(X, Y) :- t(X, Z), t(Z, Y).
    t(X, X) :- e(_, X).
    """
)
OWN_CLAUSES = ["", "t(0, 3).", "t(X, Y) :- e(Y, Z), t(X, Z)."]
PAIRS = list(product(range(4), repeat=2))


@settings(max_examples=15)
@given(st.sets(st.sampled_from(PAIRS), min_size=1, max_size=5), st.sampled_from(OWN_CLAUSES))
def test_each_subset_proves_what_the_engine_proves(edges, own):
    facts = " ".join(f"e{edge}." for edge in sorted(edges))
    examples = " ".join(f"{'pos' if a < b else 'neg'}(t({a}, {b}))." for a, b in PAIRS)
    evidence = evidence_of(f":- target(t/2). {facts} {own} {examples}")
    problem = evidence.problem
    subsets = np.array(list(product([False, True], repeat=len(CLAUSES))))
    ground = without_dead_instances(evidence.ground(CLAUSES, Budget()))
    for subset, proved in zip(subsets, predictions(ground, subsets).T, strict=True):
        engine = Program(tuple(compress(CLAUSES, subset)), problem.targets).over(problem.background)
        assert proved.tolist() == [engine.proves(example.atom) for example in problem.examples]


def test_goals_that_grow_for_ever_are_refused():
    evidence = evidence_of(":- target(t/1). pos(t(0)). neg(t(s(0))).")
    with pytest.raises(TooLarge):
        evidence.ground(read_clauses("t(X) :- t(s(X))."), Budget(), max_atoms=100)


def test_a_target_without_negatives_gets_sampled_atoms_that_are_never_mistakes():
    evidence = evidence_of(":- target(t/2). e(a, b). e(b, c). pos(t(a, b)). pos(t(b, c)).")
    assert len(set(evidence.goals.tolist())) == len(evidence.goals) > 2
    assert evidence.sampled.tolist() == (~evidence.positive).tolist()
    assert evidence.mistakes(np.ones(len(evidence.goals), dtype=bool)) == 0
