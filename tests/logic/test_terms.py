from hypothesis import given
from hypothesis import strategies as st

from neurolog.logic.clauses import Clause, conjunction, conjuncts
from neurolog.logic.terms import (
    String,
    Var,
    is_ground,
    make_list,
    map_leaves,
    split_list,
    subterms,
    term_key,
    variables,
)
from neurolog.logic.unification import match, substitute
from tests.strategies import datalog_clauses, small_terms, terms


def preorder(term):
    inside = term[1:] if type(term) is tuple else ()
    return [term, *(part for argument in inside for part in preorder(argument))]


@given(terms)
def test_walks_agree_with_recursion(term):
    found = [part for part in preorder(term) if type(part) is Var]
    assert list(subterms(term)) == preorder(term)
    assert variables(term) == sorted(set(found), key=found.index)
    assert is_ground(term) == (not found)
    assert map_leaves(term, lambda leaf: leaf) == term


@given(st.lists(terms, max_size=4))
def test_lists_split_into_their_items(items):
    assert split_list(make_list(items, "tail")) == (items, "tail")


@given(small_terms, small_terms)
def test_keys_are_equal_exactly_for_variants(left, right):
    are_variants = match(left, right) is not None and match(right, left) is not None
    assert (term_key(left) == term_key(right)) == are_variants


def test_keys_tell_apart_what_python_holds_equal():
    different = [1, 1.0, 0.0, -0.0, "1", String("1"), ("f", 1), ("f", 1.0), Var()]
    assert len(set(map(term_key, different))) == len(different)


def test_depth_does_not_use_the_python_stack():
    x = Var()
    deep = make_list(range(20_000), x)
    assert term_key(substitute(deep, {x: "[]"})) == term_key(make_list(range(20_000)))


@given(datalog_clauses)
def test_clauses_are_terms(clause):
    assert Clause.from_term(clause.to_term()) == clause
    assert tuple(conjuncts(conjunction(clause.body))) == clause.body


@given(datalog_clauses)
def test_the_canonical_form_ignores_the_variables(clause):
    renamed = clause.substitute({var: Var() for var in clause.variables()})
    assert renamed.canonical() == clause.canonical()
    assert term_key(clause.canonical().to_term()) == term_key(clause.to_term())
