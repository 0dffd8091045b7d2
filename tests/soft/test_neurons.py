from itertools import product
from math import prod

import numpy as np
import pytest
import torch
from torch._subclasses.fake_tensor import FakeTensorMode

from neurolog.budget import Budget
from neurolog.candidates.inputs import Scope
from neurolog.candidates.literals import constants_by_type
from neurolog.candidates.substitutions import Substitutions
from neurolog.logic.clauses import atom_of, is_negated
from neurolog.logic.terms import arguments
from neurolog.logic.unification import substitute
from neurolog.soft.neurons import Neurons, Shape
from neurolog.soft.training import Schedule, train
from tests.texts import evidence_of, less_than

CPU = torch.device("cpu")
NUMBERS = range(4)
FORMS = ("dnf", "cnf")


@pytest.fixture(scope="module")
def evidence():
    return evidence_of(less_than(len(NUMBERS)), negation=True)


@pytest.fixture(scope="module")
def table(evidence):
    targets, constants = evidence.problem.targets, constants_by_type(evidence)
    scope = Scope(targets[0], ["int"], targets, evidence, constants)
    return Substitutions({targets[0]: scope}, evidence, constants, Budget())


def conjunction(inputs, members):
    return prod(1 - m * (1 - x) for x, m in zip(inputs, members, strict=True))


def disjunction(inputs, members):
    return 1 - prod(1 - m * x for x, m in zip(inputs, members, strict=True))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("amalgamation", ["or", "and", "new"])
def test_chaining_equals_the_papers_formulas_on_every_substitution(table, form, amalgamation):
    network = Neurons(table, Shape(3, form, amalgamation, 3), 1, 0, CPU)
    inner, outer = (each[..., 0] for each in network.memberships())
    (scope,) = table.scopes
    names = [*arguments(scope.head), *scope.extra]
    pairs = list(product(NUMBERS, NUMBERS))
    values = dict.fromkeys(pairs, float(amalgamation == "and"))

    def truth(literal, head):
        name, *args = atom_of(literal)
        if name == "less":  # neither a negative example nor the head itself is an input
            return values[tuple(args)] if args[0] < args[1] and tuple(args) != head else 0
        holds = args == [0] if name == "zero" else args[0] + 1 == args[1]
        return holds != is_negated(literal)

    def derive(head):
        thetas = [dict(zip(names, (*head, c), strict=True)) for c in NUMBERS]
        rows = [[truth(substitute(x.term, t), head) for x in table.literals] for t in thetas]
        if form == "dnf":
            return disjunction([max(conjunction(r, m) for r in rows) for m in inner.T], outer[0])
        return max(conjunction([disjunction(r, m) for m in inner.T], outer[0]) for r in rows)

    def amalgamate(old, new):
        return {"or": 1 - (1 - old) * (1 - new), "and": old * new, "new": new}[amalgamation]

    for _ in range(3):
        new = {pair: derive(pair) for pair in pairs}
        values |= {(a, b): amalgamate(values[a, b], new[a, b]) for a, b in pairs if a < b}
    for _ in range(3):
        values |= {(a, b): amalgamate(values[a, b], new[a, b]) for a, b in pairs if a >= b}
    assert any(is_negated(literal.term) for literal in table.literals)
    assert network.predict()[:, 0].tolist() == pytest.approx(list(values.values()), abs=1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_the_gradient_equals_a_finite_difference(table, form):
    network = Neurons(table, Shape(2, form, "or", 2), 1, 0, CPU)
    weights = network.parameters[0]
    (gradient,) = torch.autograd.grad(network.predict().sum(), weights)
    direction, ends = gradient / gradient.norm(), []
    with torch.no_grad():
        for step in (0.01, -0.02):
            weights += step * direction
            ends.append(float(network.predict().sum()))
    assert (ends[0] - ends[1]) / 0.02 == pytest.approx(float(gradient.norm()), rel=0.03)


@pytest.mark.parametrize("form", FORMS)
def test_training_stays_on_the_device_and_reads_nothing_back(evidence, table, form):
    with FakeTensorMode():
        network = Neurons(table, Shape(2, form, "or", 2), 3, 0, torch.device("meta"))
        losses = train(network, np.asarray(evidence.labels), Schedule(2, 0.1), Budget(), 0)
    assert (losses.device.type, losses.shape) == ("meta", (3, 3))
