from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.candidates.astar import Covering, best_clause
from neurolog.candidates.bottom import body_modes, bottom_clause
from neurolog.logic.subsumption import subsumes
from tests.texts import evidence_of, written

MULT = """
:- modeh(*, mult(+real, +real, -real)).
:- modeb(*, dec(+real, -real)).
:- modeb(*, plus(+real, +real, -real)).
dec(2, 4). dec(2, 5). plus(2, 2, 4). plus(2, 4, 6).
pos(mult(2, 4, 8)). neg(mult(2, 4, 9)).
"""


def bottom_of(evidence, depth, head=0):
    bias, (target,) = evidence.problem.bias, evidence.problem.targets
    modes = body_modes(target, bias)
    example = int(evidence.goals[0])
    return bottom_clause(example, bias.heads[head], modes, evidence.relations, depth, Budget())


def test_the_bottom_clause_of_the_slides():
    assert written(bottom_of(evidence_of(MULT), 1).clause) == (
        "mult(A, B, _) :- dec(A, B), dec(A, _), plus(A, A, B), plus(A, B, _)."
    )


def test_an_output_of_the_head_is_no_input_until_the_body_supplies_it():
    evidence = evidence_of(MULT + "dec(8, 1).")
    assert len(bottom_of(evidence, 3).clause.body) == 4
    evidence = evidence_of(MULT + "dec(8, 1). dec(6, 8).")
    assert [len(bottom_of(evidence, depth).clause.body) for depth in (1, 2, 3)] == [4, 5, 6]


def test_recall_limits_the_answers_of_each_call():
    evidence = evidence_of(MULT.replace("modeb(*, dec", "modeb(1, dec"))
    assert written(bottom_of(evidence, 1).clause).count("dec") == 1


@pytest.mark.parametrize(
    ("mode", "body"),
    [
        ("q(+t, #c)", "q(A, red)"),
        ("r(+t, f(-t, #c))", "r(A, f(_, red))"),
        ("not(s(+t))", "\\+ s(A)"),
    ],
)
def test_constants_structures_and_negation(mode, body):
    evidence = evidence_of(
        f":- modeh(1, p(+t)). :- modeb(*, {mode})."
        " q(a, red). r(a, f(b, red)). r(a, g). s(b). pos(p(a)). neg(p(b))."
    )
    assert written(bottom_of(evidence, 1).clause) == f"p(A) :- {body}."


def test_an_example_that_does_not_fit_the_head_has_none():
    evidence = evidence_of(
        ":- modeh(1, p(+t)). :- modeh(1, p(f(+t))). :- modeb(*, q(+t))."
        " q(a). pos(p(a)). neg(p(f(b)))."
    )
    assert bottom_of(evidence, 1, head=1) is None


THINGS = range(10)
subsets = st.sets(st.sampled_from(THINGS))


@settings(max_examples=30)
@given(st.lists(subsets, min_size=4, max_size=4), subsets)
def test_the_search_finds_the_most_compression_that_brute_force_does(features, positives):
    features, positives = [f | {0} for f in features], positives | {0}
    text = ":- modeh(1, p(+t)).\n" + "".join(f":- modeb(1, f{n}(+t)).\n" for n in range(4))
    text += "".join(f"f{n}({x}).\n" for n, feature in enumerate(features) for x in sorted(feature))
    text += "".join(f"{'pos' if x in positives else 'neg'}(p({x})).\n" for x in THINGS)
    evidence = evidence_of(text + "neg(p(other)).")
    bottom, negative = bottom_of(evidence, 1), ~evidence.positive
    covering = Covering(
        evidence.goals, evidence.positive, negative, negative.astype(float), evidence.relations,
        evidence.problem.bias, prove=None, nodes=1000, noise=np.inf, minpos=1,
    )  # fmt: skip

    def compression(body):
        covered = {*THINGS, "other"}.intersection(*body)
        return len(covered & positives) - len(covered - positives) - 1 - len(body)

    found = best_clause(bottom, covering, Budget())
    bodies = [body for size in range(5) for body in combinations(features, size)]
    assert found.compression == max(map(compression, bodies))
    assert subsumes(found.clause, bottom.clause)
