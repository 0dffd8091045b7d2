"""Joins on tables, against the engine's own proofs."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.engine.engine import Engine
from neurolog.engine.limits import Limits
from neurolog.grounding.arrays import as_ids, distinct_rows
from neurolog.grounding.bindings import coverage
from neurolog.grounding.relations import Relations
from neurolog.grounding.universe import Universe
from neurolog.logic.clauses import Clause, numbered
from neurolog.logic.terms import Indicator, make_list, term_key
from neurolog.problem.bias import Mode, Place
from neurolog.syntax.reader import read_clauses, read_term
from neurolog.syntax.source import Source

VALUES = ["a", "b", 1, 1.0, ("f", "a"), ("f", ("f", "a")), ("g", "a", "b")]
values = st.sampled_from(VALUES)
variables = st.integers(0, 3).map(numbered)
patterns = st.one_of(variables, variables, values, st.tuples(st.just("f"), variables))
atoms = st.tuples(st.sampled_from(["p", "rule"]), patterns, patterns)
literals = st.one_of(atoms, atoms, st.tuples(st.just("q"), patterns, patterns, patterns))


def relations_of(text, modes=(), samples=()):
    engine, universe = Engine(), Universe()
    engine.consult(Source("test.pl", text))
    samples = [universe.intern(read_term(sample)) for sample in samples]
    return Relations(engine, universe, Limits(inferences=10_000), Budget(), modes, samples)


@given(
    st.lists(st.tuples(st.just("p"), values, values), min_size=1, max_size=15),
    st.lists(st.tuples(st.just("q"), values, values, values), min_size=1, max_size=15),
    st.tuples(st.just("t"), patterns, patterns),
    st.lists(literals, max_size=3),
    st.lists(atoms, max_size=1),
)
def test_a_clause_covers_the_goals_that_the_engine_proves(ps, qs, head, body, denied):
    relations = relations_of("rule(X, Y) :- p(Y, X).")
    for fact in ps + qs:
        relations.engine.add_clause(fact)
    clause = Clause(head, (*body, *(("\\+", atom) for atom in denied)))
    engine = relations.engine.fork()
    engine.add_clause(clause.to_term())
    goals = [("t", *pair) for pair in product(VALUES, repeat=2)]
    covered = coverage(clause, relations.universe.intern_all(goals), relations)
    assert covered.tolist() == [engine.proves(goal) for goal in goals]


@given(st.lists(values, min_size=2))
def test_terms_share_an_id_only_if_they_are_identical(terms):
    universe = Universe()
    ids = universe.intern_all(terms).tolist()
    assert [term_key(universe.terms[at]) for at in ids] == list(map(term_key, terms))
    assert len(set(ids)) == len(set(map(term_key, terms)))


def test_a_long_list_is_interned_without_recursion():
    universe = Universe()
    assert universe.sizes[universe.intern(make_list(range(20_000)))] == 40_001


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1))
def test_distinct_rows_agree_with_a_set(rows):
    table = as_ids(rows)
    firsts, kinds = distinct_rows(list(table.T))
    assert len(firsts) == len(set(rows))
    assert np.array_equal(table[firsts][kinds], table)


@pytest.mark.parametrize(
    ("definition", "goal", "wanted"),
    [
        ("r(X, Y, Z) :- Z is X + Y.", "t(5, 1005)", 1000),  # by its slope
        ("r(X, Y, Z) :- Z is X + Y * Y.", "t(3, 12)", 3),  # by trying the examples' values
        ("r(X, Y, Z) :- append(Y, [X], Z).", "t(b, [a, b])", make_list("a")),  # as it stands
    ],
)
def test_a_missing_input_is_found_by_running_a_predicate_backwards(definition, goal, wanted):
    mode = Mode(("r", Place("+", "any"), Place("+", "any"), Place("-", "any")))
    relations = relations_of(definition, [mode], [goal])
    universe = relations.universe
    first, last = universe.arguments(universe.intern(read_term(goal)))
    _, found = relations[Indicator("r", 3)].lookup({0: as_ids([first]), 2: as_ids([last])}, 1)
    assert [universe.terms[value] for value in found[1]] == [wanted]
    assert not relations.faults()


def test_a_call_that_raises_fails_and_is_remembered():
    relations = relations_of("big(X) :- X > 5.")
    (clause,) = read_clauses("t(X) :- big(X).")
    goals = relations.universe.intern_all([("t", 9), ("t", "word"), ("t", 2)])
    assert coverage(clause, goals, relations).tolist() == [True, False, False]
    assert relations.faults()[Indicator("big", 1)].goal == ("big", "word")
