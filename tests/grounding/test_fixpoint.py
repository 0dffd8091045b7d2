"""Set-at-a-time tabling against the engine's, on random programs and facts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.engine.engine import Engine
from neurolog.engine.limits import Limits
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.fixpoint import Fixpoint
from neurolog.grounding.relations import Relations
from neurolog.grounding.universe import Universe
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Indicator, Var

A, B, C = Var(), Var(), Var()
P, Q, FLAG = Indicator("p", 2), Indicator("q", 2), Indicator("flag", 0)
CLAUSES = [
    Clause(("p", A, B), (("e", A, B),)),
    Clause(("p", A, B), (("p", B, A),)),
    Clause(("p", A, B), (("p", A, C), ("p", C, B))),
    Clause(("p", A, B), (("q", A, C), ("e", C, B))),
    Clause(("p", A, B), (("e", A, C), ("p", C, B), ("\\+", ("q", B, A)))),
    Clause(("p", A, A), ("flag", ("e", A, B))),
    Clause(("q", A, B), (("f", A, B),)),
    Clause(("q", A, B), (("f", A, C), ("q", C, B))),
    Clause("flag", (("q", A, A),)),
]
NODES = "abcde"
pairs = st.lists(st.tuples(st.sampled_from(NODES), st.sampled_from(NODES)), min_size=1, max_size=6)


@given(st.lists(st.sampled_from(CLAUSES), unique=True), pairs, pairs, pairs)
def test_answers_are_those_of_the_tabled_engine(clauses, e, f, own):
    background = Engine()
    for name, rows in (("e", e), ("f", f), ("p", own[1:2])):
        for row in rows:
            background.add_clause((name, *row))
    engine = background.fork()
    for predicate in (P, Q, FLAG):
        engine.declare(predicate)
        engine.table(predicate)
    for clause in clauses:
        engine.add_clause(clause.to_term())
    universe = Universe()
    relations = Relations(background, universe, Limits(), Budget())
    derived = Fixpoint(clauses, (P, Q, FLAG), relations, Budget()).relations[P]

    for node in NODES:  # later calls build on the tables of earlier ones
        _, found = derived.lookup({0: np.array([universe.intern(node)])}, 1)
        expected = {answer[2] for answer in engine.solve(("p", node, Var()))}
        assert sorted(universe.terms[value] for value in found[1]) == sorted(expected)


def test_endless_answers_are_too_large():
    clauses = [Clause(("n", 0)), Clause(("n", ("s", A)), (("n", A),))]
    relations = Relations(Engine(), Universe(), Limits(), Budget())
    derived = Fixpoint(clauses, [Indicator("n", 1)], relations, Budget()).relations
    with pytest.raises(TooLarge):
        derived[Indicator("n", 1)].lookup({}, 1)
