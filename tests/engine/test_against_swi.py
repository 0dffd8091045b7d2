"""Generated terms, expressions and programs must give SWI-Prolog's answers, in its order."""

import subprocess
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from neurolog.engine.engine import Engine
from neurolog.engine.errors import PrologError
from neurolog.logic.terms import Indicator, String, Var, make_list, term_key
from neurolog.syntax.reader import read_term
from neurolog.syntax.writer import write_term
from tests.strategies import terms_over

ORACLE = Path(__file__).parent / "oracle.pl"


@pytest.fixture(scope="module")
def agree(swipl):
    base = Engine()
    base.consult(ORACLE)
    command = [swipl, "-q", "-g", "prompt(_, ''), serve", "-t", "halt", ORACLE]
    pipe = subprocess.PIPE

    def check(goal, clauses=(), dynamic=False, any_error=False):
        written = []
        engine = base.fork()
        engine.output = written.append
        for name in "pqr" if dynamic else "":
            engine.declare(Indicator(name, 2))
        for clause in clauses:
            engine.add_clause(clause)
        try:
            engine.proves(("observe", goal))
        except PrologError:
            assume(False)  # an answer is cyclic
        assume("representation_error" not in written[0])
        swi.stdin.write(write_term(("-", make_list(clauses), goal), ignore_ops=True) + " .\n")
        swi.stdin.flush()
        ours, theirs = written[0], swi.stdout.readline()
        if any_error and ours.startswith("error") and theirs.startswith("error"):
            return
        assert term_key(read_term(ours)) == term_key(read_term(theirs)), (ours, theirs)

    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as swi:
        yield check


X, Y, Z, W, RESULT = (Var() for _ in range(5))
variables = st.sampled_from([X, Y, Z, W])
constants = st.sampled_from(["a", "b", "B", "[]", 0, 1, -1, 1.0, 0.5, 2**70, String("a")])
names = st.sampled_from(["f", "g", "-"])
ground_terms = terms_over(constants, names, max_leaves=5)
terms = terms_over(variables | st.sampled_from(["a", 1]), names, max_leaves=4)


@given(
    st.sampled_from(["=", "\\=", "==", "=@=", "subsumes_term", "unify_with_occurs_check", "?="]),
    terms,
    terms,
)
@settings(max_examples=300)
def test_unification(agree, name, left, right):
    agree((name, left, right))


@given(ground_terms, ground_terms)
def test_standard_order(agree, left, right):
    agree(("compare", RESULT, left, right))


@given(
    st.sampled_from(["sort", "msort", "list_to_set", "flatten"]), st.lists(ground_terms, max_size=6)
)
def test_sorting(agree, name, items):
    agree((name, make_list(items), RESULT))


@given(
    st.sampled_from(["bagof", "setof"]),
    st.lists(st.tuples(st.just("-"), constants, constants), max_size=6),
)
def test_grouping(agree, name, pairs):
    agree((name, X, ("member", ("-", X, Y), make_list(pairs)), RESULT))


numbers = st.integers(-9, 9) | st.sampled_from([2**64 + 1, -(2**63), 0.5, -2.5, 3.0])
unary = st.sampled_from(
    ["-", "abs", "sign", "round", "truncate", "floor", "ceiling", "float", "\\"]
)
binary = st.sampled_from(["+", "-", "*", "//", "mod", "rem", "div", "min", "max", "gcd", "xor"])
expressions = st.recursive(
    numbers, lambda parts: st.tuples(unary, parts) | st.tuples(binary, parts, parts), max_leaves=5
)


@given(expressions)
@settings(max_examples=300)
def test_arithmetic_both_compiled_and_called(agree, expression):
    # Which of two errors comes first depends on the order of evaluation, which is left open.
    for goal in [("is", X, expression), ("call", ("is", X), expression)]:
        agree(("p", RESULT, "a"), [(":-", ("p", X, Y), goal)], any_error=True)


words = st.text("ab, ", max_size=5)


@given(words, st.lists(st.integers(0, 3) | st.none(), min_size=3, max_size=3), words | st.none())
def test_sub_atom(agree, text, sizes, part):
    agree(("sub_atom", text, *(Var() if each is None else each for each in [*sizes, part])))


@given(words, st.sampled_from(["", ",", ", "]), st.sampled_from(["", " ", ", "]))
def test_split_string(agree, text, separators, padding):
    agree(("split_string", String(text), String(separators), String(padding), RESULT))


leaves = st.one_of(variables, variables, st.sampled_from(["a", 1, 2]))
arguments = st.one_of(
    leaves, leaves, st.tuples(st.just("f"), leaves), st.tuples(st.just("g"), leaves, leaves)
)


def bodies(callees):
    simple = st.one_of(
        st.tuples(st.sampled_from(callees), arguments, arguments),
        st.tuples(st.sampled_from(["=", "\\=", "==", "dif"]), arguments, arguments),
        st.tuples(st.sampled_from(["var", "nonvar", "integer"]), variables),
        st.tuples(st.just("between"), st.just(1), st.just(2), variables),
        st.builds(lambda x, y: (",", ("integer", x), ("is", y, ("-", 3, x))), variables, variables),
        st.sampled_from(["!", "!", "true", "fail"]),
    )

    def grow(goals):
        condition = st.tuples(st.sampled_from(["->", "*->"]), goals, goals)
        return st.one_of(
            st.tuples(st.sampled_from([",", ",", ";"]), goals, goals),
            st.tuples(st.just(";"), condition, goals),
            condition,
            st.tuples(st.sampled_from(["\\+", "call", "once"]), goals),
            st.tuples(
                st.just("catch"),
                st.tuples(st.just(";"), goals, st.just(("throw", 1))),
                st.sampled_from([1, 2]),
                goals,
            ),
        )

    return st.recursive(simple, grow, max_leaves=6)


def predicates(name, callees):
    heads = st.tuples(st.just(name), arguments, arguments)
    return st.lists(
        heads | st.tuples(st.just(":-"), heads, bodies(callees)), min_size=1, max_size=3
    )


@given(
    predicates("p", ["q", "r"]),
    predicates("q", ["r"]),
    predicates("r", ["="]),
    arguments,
    st.booleans(),
)
@settings(max_examples=300)
def test_programs_with_every_control_construct(agree, p, q, r, argument, dynamic):
    agree(("p", argument, RESULT), p + q + r, dynamic)


@given(bodies(["r"]), predicates("r", ["="]))
@settings(max_examples=150)
def test_called_bodies(agree, body, r):
    agree(body, r)
