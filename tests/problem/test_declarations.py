from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.logic.terms import term_key
from neurolog.problem.declarations import write_bias
from neurolog.problem.loading import load_problem


def comparable(bias):
    return replace(bias, declared=True, metarules=tuple(map(term_key, bias.metarules)))


def assert_round_trip(load, text):
    problem = load(text)
    assert comparable(load(write_bias(problem) + text).bias) == comparable(problem.bias)


@pytest.mark.parametrize(
    "text",
    [
        ":- target('A b'/1). pos('A b'('x y')). 'it''s'('x y', 1). mod('x y', 2).",
        ":- target(t/2). pos(t([a-1], s(0))). d(X, Y) :- X \\== Y.",
        ":- target(t/1). pos(t([[a], []])). h([H|_], H).",
        ":- target(t/1). pos(t(a)). e(a, b). n(X, Y) :- n(Y, X). n(X, Y) :- e(X, Y).",
        """:- modeh(2, t(+'A b', [- (+)|-l])). :- modeb(*, not(e(+list(x), a))).
           e(a, a). pos(t(a, [a])).""",
        """:- target(t/1). :- target(u/1). pos(t(a)). pos(u(a)). e(a). f(a).
           :- determination(t/1, e/1). :- determination(u/1, f/1). :- determination(u/1, t/1).""",
        """:- target(t/1). pos(t(a)). :- set(gamma, 0.00001). :- set(negation, true).
           :- invent(h/1). :- template(t/1, [rule(1, intensional)]).""",
    ],
)
def test_pasted_declarations_give_the_same_bias(load, text):
    assert_round_trip(load, text)


VALUES = st.recursive(
    st.sampled_from(["a", "b", "c", "0", "1", "2.5", "[]", "'X y'"]),
    lambda inner: (
        st.builds("s({})".format, inner)
        | st.builds("f({}, {})".format, inner, inner)
        | st.builds("[{}, {}]".format, inner, inner)
    ),
    max_leaves=4,
)
ROWS = st.lists(st.builds("{}, {}".format, VALUES, VALUES), min_size=1, max_size=4)


@given(ROWS, ROWS)
def test_they_do_for_any_data(load, examples, facts):
    lines = [*map("pos(t({})).".format, examples), *map("p({}).".format, facts)]
    assert_round_trip(load, "\n".join([":- target(t/2).", *lines]))


def test_they_do_for_the_generated_tasks(load, shared):
    kinds = ("algorithms", "structured", "datalog")
    paths = [path for kind in kinds for path in sorted(shared.glob(f"tasks/{kind}/*/train.pl"))]
    assert paths
    for path in paths:
        assert_round_trip(load, path.read_text())


def test_metarules_are_written_as_they_were_read(load):
    examples = ":- target(t/2). pos(t(a, b)).\n"
    problem = load(examples + ":- metarule([P,Q], [P,A,B], [[Q,B,A]]).")
    assert comparable(load(examples + write_bias(problem)).bias) == comparable(problem.bias)


def test_a_popper_bias_can_be_carried_to_a_prolog_file(load, shared):
    folder = shared / "data/popper/synthesis-reverse"
    problem = load_problem(folder)
    parts = [write_bias(problem), *((folder / name).read_text() for name in ("bk.pl", "exs.pl"))]
    assert load("\n".join(parts)).bias == problem.bias
