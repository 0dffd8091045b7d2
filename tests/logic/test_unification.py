from itertools import product

from hypothesis import given, settings

from neurolog.logic.terms import String, Var, subterms, variables
from neurolog.logic.unification import match, substitute, unify
from tests.strategies import VARIABLES, small_terms


def substitutions(values):
    return (dict(zip(VARIABLES, chosen, strict=True)) for chosen in product(values, repeat=3))


@settings(max_examples=300)
@given(small_terms, small_terms)
def test_a_unifier_unifies_and_is_idempotent(left, right):
    found = unify(left, right)
    assert (found is None) == (unify(right, left) is None)
    if found is not None:
        assert substitute(left, found) == substitute(right, found)
        assert not any(var in found for value in found.values() for var in variables(value))


@settings(max_examples=300)
@given(small_terms, small_terms)
def test_every_ground_unifier_is_an_instance_of_the_one_found(left, right):
    found = unify(left, right)
    for ground in substitutions(["a", "b", ("f", "a"), ("g", "a", "a")]):
        if substitute(left, ground) == substitute(right, ground):
            assert all(substitute(value, ground) == ground[var] for var, value in found.items())


@settings(max_examples=300)
@given(small_terms, small_terms)
def test_matching_agrees_with_brute_force(pattern, term):
    exists = any(substitute(pattern, s) == term for s in substitutions(list(subterms(term))))
    found = match(pattern, term)
    assert (found is not None) == exists
    assert found is None or substitute(pattern, found) == term


def test_the_occurs_check_sees_through_bindings():
    x, y = Var(), Var()
    assert unify(("g", x, y), ("g", ("f", y), ("f", x))) is None


def test_constants_of_different_types_differ():
    x = Var()
    assert unify(1, 1.0) is None
    assert unify("a", String("a")) is None
    assert match(("g", x, x), ("g", 1, 1.0)) is None
