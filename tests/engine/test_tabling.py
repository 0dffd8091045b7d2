"""Tabling, and the proofs of tabled goals, against a naive fixpoint."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.engine import tabling
from neurolog.engine.engine import Engine
from neurolog.engine.errors import LimitExceeded, PrologError
from neurolog.engine.limits import Limits
from neurolog.engine.proofs import why, why_not
from neurolog.logic.clauses import Clause, atom_of, is_negated
from neurolog.logic.terms import Indicator, Var, variables

CONSTANTS = [0, 1, 2]
VARIABLES = [Var(), Var(), Var()]
STRATA = [["p", "q"], ["r", "s"]]

constants = st.sampled_from(CONSTANTS)
arguments = st.sampled_from(VARIABLES * 3 + CONSTANTS)


def atoms(names):
    return st.tuples(st.sampled_from(names), arguments, arguments)


def safe(head, body, negated):
    """Variables that no positive literal binds range over the constants."""
    bound = variables(("", *body))
    ranges = [("constant", var) for var in variables(("", head, *negated)) if var not in bound]
    return Clause(head, (*body, *ranges, *(("\\+", atom) for atom in negated)))


def rules(heads, lower):
    body = st.lists(atoms(heads + lower), min_size=1, max_size=3)
    return st.lists(
        st.builds(safe, atoms(heads), body, st.lists(atoms(lower), max_size=1)), max_size=5
    )


edges = st.lists(st.tuples(st.just("e"), constants, constants), min_size=1, max_size=6)
programs = st.tuples(edges, rules(STRATA[0], ["e"]), rules(STRATA[1], ["e", *STRATA[0]]))


def instances(clause):
    for values in product(CONSTANTS, repeat=len(VARIABLES)):
        yield clause.substitute(dict(zip(VARIABLES, values, strict=True)))


def fixpoint(facts, *strata):
    model = {*facts, *(("constant", value) for value in CONSTANTS)}
    for stratum in strata:
        ground = [instance for clause in stratum for instance in instances(clause)]
        while new := {
            head
            for head, body in ground
            if head not in model
            and all((atom_of(goal) in model) != is_negated(goal) for goal in body)
        }:
            model |= new
    return model


def load(facts, *strata):
    engine = Engine()
    for name in STRATA[0] + STRATA[1]:
        engine.table(Indicator(name, 2))
    for fact in facts + [("constant", value) for value in CONSTANTS]:
        engine.add_clause(fact)
    for clause in strata[0] + strata[1]:
        engine.add_clause(clause.to_term())
    return engine


@given(programs, st.lists(atoms(STRATA[0] + STRATA[1]), min_size=1, max_size=4))
@settings(max_examples=300)
def test_answers_are_those_of_the_fixpoint_once_each(program, goals):
    engine, model = load(*program), fixpoint(*program)
    for goal in goals:
        assert sorted(engine.solve(goal)) == sorted(
            {head for head, _ in instances(Clause(goal))} & model
        )


@given(programs)
@settings(max_examples=40)
def test_proofs_are_made_of_instances_of_clauses(program):
    engine, model = load(*program), fixpoint(*program)
    steps = {instance for clause in program[1] + program[2] for instance in instances(clause)}
    for goal in product("pr", CONSTANTS, CONSTANTS):
        proof = why(engine, goal)
        assert (proof is not None) == (goal in model) == (why_not(engine, goal) == [])
        nodes = [proof] if proof else []
        for node in nodes:
            nodes += node.children
            assert (atom_of(node.goal) in model) == (node.kind != "negation")
            if node.kind not in ("fact", "negation"):
                assert Clause(node.goal, tuple(child.goal for child in node.children)) in steps


CHAIN = """
:- table path/2.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(X, Y) :- between(1, 50, X), Y is X + 1.
"""


def test_a_stopped_query_leaves_no_partial_table(program):
    engine = program(CHAIN)
    with pytest.raises(LimitExceeded):
        engine.holds("path(1, _)", Limits(inferences=100))
    assert len(engine.answers("path(1, _)")) == 50


def test_adding_a_clause_drops_the_tables_of_that_engine_alone(program):
    engine = program(CHAIN)
    assert not engine.holds("path(1, 99)")
    fork = engine.fork()
    fork.add_clause(("edge", 51, 99))
    assert fork.proves(("path", 1, 99))
    assert not engine.holds("path(1, 99)")


@pytest.mark.parametrize("negation", ["\\+ win(Y)", "tnot(win(Y))", "findall(x, win(Y), [])"])
def test_a_loop_through_negation_is_an_error(program, negation):
    engine = program(
        f":- table win/1. win(X) :- move(X, Y), {negation}. move(a, b). move(b, a). move(c, d)."
    )
    assert engine.holds("win(c)")
    with pytest.raises(PrologError, match="depends on itself through negation"):
        engine.holds("win(a)")


@pytest.mark.parametrize(
    "clauses", ["n(0). n(s(X)) :- n(X).", "n(X) :- n(s(X)).", "n(X) :- between(1, inf, X)."]
)
def test_an_endless_table_is_an_error(program, monkeypatch, clauses):
    monkeypatch.setattr(tabling, "_MOST_SYMBOLS", 1000)
    with pytest.raises(PrologError, match="table_space"):
        program(":- table n/1. " + clauses).holds("n(_)")
