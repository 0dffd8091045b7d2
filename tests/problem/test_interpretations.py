from itertools import product
from random import Random

import pytest

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.weighing import weigh
from neurolog.problem.loading import load_examples
from neurolog.syntax.source import Source


def trains(seed, head="east(t)", closed="closed"):
    """All trains and their cars have the same names, so that merged facts would tell nothing."""
    random, lines = Random(seed), []
    for _ in range(40):
        facts = [f for f in product(("short", closed, "red"), "abc") if random.random() < 0.45]
        east = any(("short", car) in facts and (closed, car) in facts for car in "abc")
        listed = [*(f"car(t, {car})" for car in "abc"), *(f"{p}({car})" for p, car in facts)]
        lines.append(f"{'pos' if east else 'neg'}({head}, [{', '.join(listed)}]).\n")
    return "".join(lines)


def learn(problem):
    return learn_problem(problem, "auto", Run(Budget(600)))


@pytest.mark.parametrize(("head", "target"), [("east(t)", "east/1"), ("east", "east/0")])
def test_an_example_sees_only_its_own_facts(load, head, target):
    problem = load(f":- target({target}).\n{trains(0, head)}")
    learned = learn(problem)
    assert problem.notices == ()
    assert {"short", "closed"} <= {call.name for call in learned.program.clauses[0].calls()}
    test = load_examples(Source("test.pl", trains(1, head)), like=problem)
    assert test.notices == ()
    assert learned.program.score(test).accuracy == 1
    scores = weigh(learned, Run(Budget())).scores(test)
    assert list(scores > 0.5) == [example.positive for example in test.examples]


def test_shared_rules_and_facts_work_on_the_own_facts(load):
    shared = """
        :- modeh(1, east(+train)). :- modeb(*, car(+train, -car)).
        :- modeb(1, short(+car)). :- modeb(1, closed(+car)). :- modeb(1, red(+car)).
        closed(Car) :- covered(Car), \\+ torn(Car).
        covered(Car) :- roofed(Car).
        torn(z).
    """
    learned = learn(load(shared + trains(0, closed="roofed")))
    assert {call.name for call in learned.program.clauses[0].calls()} == {"car", "short", "closed"}
    assert learned.train.accuracy == 1


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ("[p(X)]", "cannot be such a fact"),
        ("[p(a), 3]", "cannot be such a fact"),
        ("[(p :- q)]", "cannot be such a fact"),
        ("[p(a)|q]", "list ends in"),
        ("[atom(a)]", "built in"),
    ],
)
def test_bad_facts_are_refused(load, facts, message):
    with pytest.raises(NeurologError, match=f"p.pl:2:1: .*{message}"):
        load(f":- target(t/1).\npos(t(a), {facts}).")


@pytest.mark.parametrize("check", ["maplist(short, Cars)", "exclude(short, Cars, [])"])
def test_a_closure_sees_the_own_facts(load, check):
    shared = f"""
        :- modeh(1, east(+train)). :- modeb(1, neat(+train)).
        neat(T) :- findall(C, car(T, C), Cars), {check}.
    """
    examples = "pos(east(t), [car(t, a), short(a)]). neg(east(t), [car(t, a)])."
    assert str(learn(load(shared + examples)).program) == "east(A) :- neat(A).\n"
