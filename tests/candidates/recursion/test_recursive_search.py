"""Learned programs, against relations defined in Python, on larger terms than training had."""

import random

import pytest

from neurolog.budget import Budget
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.logic.terms import Var, make_list
from neurolog.problem.loading import load_examples, load_problem
from neurolog.syntax.source import Source
from tests.relations import RELATIONS, problem_text


def learn(text, **settings):
    problem = load_problem(Source("train.pl", text), settings=settings)
    return learn_problem(problem, "auto", Run(Budget()))


def accuracy(learned, name):
    test = load_examples(Source("test.pl", problem_text(name, seed=99, scale=8)))
    return learned.program.score(test).accuracy


def answers(learned, *inputs):
    engine = learned.program.over(learned.problem.background)
    return [answer[-1] for answer in engine.solve(("f", *inputs, Var()))]


def random_lists(count, longest):
    draw = random.Random(0)
    return [[draw.randint(1, 30) for _ in range(draw.randint(2, longest))] for _ in range(count)]


@pytest.mark.parametrize("name", RELATIONS)
def test_a_relation_is_learned_exactly(name):
    assert accuracy(learn(problem_text(name)), name) == 1


def test_a_fifth_of_the_labels_may_be_wrong():
    learned = learn(problem_text("last", noise=0.2))
    assert (learned.failure, accuracy(learned, "last")) == (None, 1)


def test_gradient_descent_decides_without_polish():
    learned = learn(problem_text("join"), polish=False)
    assert learned.outcome.decided_by == "gradient"
    assert accuracy(learned, "join") == 1


def test_base_clauses_come_first_and_variables_are_tidy():
    program = learn(problem_text("join")).program
    assert str(program) == "rel([], A, A).\nrel([A|B], C, [A|D]) :- rel(B, C, D).\n"


def test_random_labels_give_no_program():
    assert learn(problem_text("last", count=25, noise=0.5)).failure


def test_the_target_may_bring_its_own_recursive_clause():
    learned = learn(problem_text("element") + "rel([_|T], X) :- rel(T, X).")
    assert str(learned.program) == "rel([A|_], A).\n"


def test_limits_are_obeyed():
    assert len(learn(problem_text("subtree"), max_clauses=2).program.clauses) <= 2


def test_arithmetic_that_only_runs_forwards_follows_the_recursive_call():
    lines = [":- modeh(1, f(+list, -int)). :- modeb(1, f(+list, -int))."]
    lines += [":- modeb(1, add(+int, +int, -int)). :- modeb(1, zero(-int))."]
    lines += ["add(X, Y, Z) :- Z is X + Y. zero(0)."]
    lines += [f"pos(f({xs}, {sum(xs)})). neg(f({xs}, {sum(xs) + 1}))." for xs in random_lists(5, 6)]
    assert answers(learn("\n".join(lines)), make_list(range(101))) == [5050]


def test_surplus_answers_are_ruled_out_even_where_no_negative_does_it():
    """Dropping any elements at all fits these examples, and is the shorter program."""
    lines = [":- modeh(1, f(+list, -list)). :- modeb(1, f(+list, -list))."]
    lines += [":- modeb(1, big(+int)). :- modeb(1, small(+int))."]
    lines += ["big(X) :- X > 15. small(X) :- X =< 15."]
    for xs in random_lists(12, 6):
        kept = [x for x in xs if x > 15]
        lines += [f"pos(f({xs}, {kept})). neg(f({xs}, {[*kept, 31]}))."]
    learned = learn("\n".join(lines))
    assert answers(learned, make_list([20, 3, 40, 16, 2])) == [make_list([20, 40, 16])]
