"""Description length and polish, against counting and brute force."""

import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.learners.selection import Pool
from neurolog.syntax.reader import read_clauses
from tests.relations import problem_text
from tests.texts import evidence_of

CLAUSES = read_clauses(
    """
    rel([X], X).  rel([_|T], X) :- rel(T, X).
    rel([X|_], X).  rel([_,X], X).  rel([_,_,X], X).  rel([_,_|T], X) :- rel(T, X).  rel(_, a).
    """
)


@pytest.fixture(scope="module")
def evidence():
    return evidence_of(problem_text("last", noise=0.1))


def test_chance_costs_the_bits_that_pick_out_the_positives(evidence):
    ways = math.comb(len(evidence.labels), int(evidence.positive.sum()))
    assert DescriptionLength(evidence).chance_bits == pytest.approx(math.log2(ways))


@given(st.integers(0, 20), st.integers(0, 20))
def test_only_an_exact_fit_leaves_nothing_to_say(evidence, missed, wrong):
    length = DescriptionLength(evidence)
    assert (length.error_bits(length.positives - missed, wrong) == 0) == (missed == wrong == 0)


def test_proving_just_the_negatives_saves_nothing(evidence):
    length = DescriptionLength(evidence)
    assert length.error_bits(0, length.negatives) >= length.chance_bits


def test_polish_reaches_the_best_of_all_subsets(evidence):
    pool = Pool(CLAUSES, evidence.ground(CLAUSES, Budget()), evidence)
    every = [frozenset(c) for size in range(1, 8) for c in combinations(range(len(CLAUSES)), size)]
    polished = pool.polish(pool.best([frozenset([3, 4, 6])]), Budget())
    assert polished == pool.best(every)
    assert list(polished.clauses) == CLAUSES[:2]


def test_recursing_on_a_term_costs_no_more_than_its_head(evidence):
    """Or else, under heavy noise, a base clause alone can beat the whole program."""
    step, head_alone = read_clauses("rel([_|T], X) :- rel(T, X). rel([_|T], X).")
    length = DescriptionLength(evidence)
    assert length.clause_bits(step) == pytest.approx(length.clause_bits(head_alone), abs=0.1)
