import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog import NeurologError, Problem, Term

EMPTY = Problem()

names = st.text(st.characters(codec="utf-8"), max_size=6).filter(lambda s: s not in ("[]", "[|]"))
values = st.recursive(
    names | st.integers() | st.floats(allow_nan=False),
    lambda parts: (
        st.lists(parts, max_size=3)
        | st.builds(lambda name, args: Term(name, *args), names, st.lists(parts, min_size=1))
    ),
    max_leaves=8,
)


def value_of(goal, **given):
    return next(EMPTY.query(goal, **given))["X"]


@given(values)
def test_a_value_comes_back_as_it_went(value):
    assert repr(value_of("X = Y", Y=value)) == repr(value)


@given(values)
def test_the_text_of_a_term_reads_as_that_term(value):
    term = Term("f", value)
    assert value_of(f"X = {term}") == term


@pytest.mark.parametrize("text", ["Ann", "f(x)", "1", "a, halt", "_", "it's", ""])
def test_a_str_is_an_atom_whatever_it_spells(text):
    assert value_of("atom(Y), atom_length(Y, X)", Y=text) == len(text)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (True, "true"),
        ((1, "a"), "[1,a]"),
        (range(2), "[0,1]"),
        (np.array([[1.5], [2.0]]), "[[1.5],[2.0]]"),
        (np.int64(3), "3"),
        (np.str_("A"), "'A'"),
    ],
)
def test_other_python_values(value, text):
    assert value_of("format(atom(X), '~q', [Y])", Y=value) == text


def test_terms_without_a_python_equivalent():
    assert value_of("X = f(_, [1, 2|_])") == Term("f", None, Term("[|]", 1, Term("[|]", 2, None)))
    assert str(value_of("X = [a-1|_]")) == "[a-1|_]"
    assert str(value_of("X = f()")) == "f()"
    string = value_of('X = "text"')
    assert string == "text"
    assert list(EMPTY.query("string(Y)", Y=string))


def test_terms_compare_hash_match_and_pickle():
    term = Term("f", [1], Term("g", "a"))
    assert {term: 1}[pickle.loads(pickle.dumps(term))] == 1
    assert Term("f", 1) != Term("f", 1.0)
    match term:
        case Term("f", ([number], Term(name, _))):
            assert (number, name) == (1, "g")
        case _:
            pytest.fail("no match")


def test_depth_and_length_cost_no_stack():
    deep = "zero"
    for _ in range(5000):
        deep = Term("s", deep)
    assert value_of("X = Y", Y=deep) == deep
    assert value_of("numlist(1, 20000, X)") == list(range(1, 20001))


def test_what_is_no_term_is_refused():
    loop = []
    loop.append(loop)
    for value in (None, float("nan"), {"a": 1}, {1}, b"x", object(), np.ndarray, loop):
        with pytest.raises(NeurologError, match="term"):
            EMPTY.query("X = 1", X=[value])
