import itertools
import random
from types import SimpleNamespace

import pytest

from neurolog import budget
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from tests.texts import problem_of

ARITHMETIC = """
:- modeh(1, f(+list, -int)). :- modeh(1, f(+list, -total)). :- modeb(1, f(+list, -int)).
:- modeb(1, add(+int, +int, -int)). :- modeb(1, mul(+int, +int, -total)).
:- modeb(1, head(+list, -int)). :- modeb(1, tail(+list, -list)). :- modeb(1, empty(+list)).
add(X, Y, Z) :- Z is X + Y.  mul(X, Y, Z) :- Z is X * Y.
head([H|_], H).  tail([_|T], T).  empty([]).
"""


@pytest.mark.parametrize("readings", [3, 30, 200, 700, 2_000, 5_000, 12_000, 30_000])
def test_time_may_run_out_at_any_point(readings, monkeypatch):
    """The clock moves on each time that it is read, so every run stops at the same place."""
    draw = random.Random(0)
    lists = [[draw.randint(0, 9) for _ in range(draw.randint(1, 4))] for _ in range(40)]
    examples = (f"pos(f({items}, {max(items) + draw.randint(0, 2)}))." for items in lists)
    problem = problem_of(ARITHMETIC + "\n".join(examples))
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    learned = learn_problem(problem, "auto", Run(budget.Budget(readings)))
    assert learned.outcome.timed_out
    assert learned.train.total == len(lists)


def test_a_long_exact_fit_does_not_displace_a_short_rule_that_compresses():
    draw = random.Random(3)
    edges = {(draw.randrange(40), draw.randrange(40)) for _ in range(45)}
    lines = [":- target(t/1). :- set(negation, true).", *(f"e(n{a}, n{b})." for a, b in edges)]
    flipped = draw.sample(range(40), 4)
    for node in range(40):
        label = any(a == node for a, _ in edges) != (node in flipped)
        lines.append(f"{'pos' if label else 'neg'}(t(n{node})).")
    learned = learn_problem(problem_of("\n".join(lines)), "auto", Run(budget.Budget()))
    assert str(learned.program) == "t(A) :- e(A, _).\n"
