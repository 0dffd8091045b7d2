from itertools import combinations, product

import numpy as np
import pytest

from neurolog.budget import Budget
from neurolog.candidates.clamping import Clamped
from neurolog.candidates.inputs import Scope
from neurolog.candidates.literals import constants_by_type
from neurolog.logic.terms import arguments
from neurolog.logic.unification import substitute
from tests.texts import evidence_of, less_than

NUMBERS = range(5)
PAIRS = list(product(NUMBERS, NUMBERS))


@pytest.fixture(scope="module")
def table():
    evidence = evidence_of(less_than(len(NUMBERS)))
    targets, constants = evidence.problem.targets, constants_by_type(evidence)
    scope = Scope(targets[0], ["int"], targets, evidence, constants)
    return Clamped(scope, evidence, constants, Budget())


def rows_of(head, table):
    def holds(name, *args):
        if name == "less":
            return args[0] < args[1] and (head[0] >= head[1] or args < head)
        return args == (0,) if name == "zero" else args[0] + 1 == args[1]

    names = [*arguments(table.scope.head), *table.scope.extra]
    thetas = [dict(zip(names, (*head, c), strict=True)) for c in NUMBERS]
    return np.array([[holds(*substitute(x.term, t)) for x in table.literals] for t in thetas])


def test_every_short_body_covers_and_admits_what_brute_force_says(table):
    positive = [rows_of((a, b), table) for a, b in PAIRS if a < b]
    negative = np.vstack([rows_of((a, b), table) for a, b in PAIRS if a >= b])
    random = np.random.default_rng(0)
    for size in range(3):
        for body in map(list, combinations(range(len(table.literals)), size)):
            assert table.covered(body).tolist() == [r[:, body].all(1).any() for r in positive]
            admitted = negative[negative[:, body].all(1)].tolist()
            found = table.counterexamples(body, 3, random).tolist()
            assert table.is_consistent(body) == (not admitted) == (not found)
            assert all(row in admitted for row in found)
