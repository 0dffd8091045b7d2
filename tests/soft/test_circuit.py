"""Gates and slots, against crisp evaluation, the paper's formulas and a fake device."""

from itertools import product

import numpy as np
import pytest
import torch
from torch._subclasses.fake_tensor import FakeTensorMode

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.grounding.crisp import predictions
from neurolog.soft.circuit import Circuit
from neurolog.soft.device import choose_device
from neurolog.soft.gates import Gates
from neurolog.soft.slots import Encoding, Slots
from neurolog.soft.training import Schedule, train
from neurolog.syntax.reader import read_clauses
from tests.relations import problem_text
from tests.texts import evidence_of

CPU = torch.device("cpu")
RIGHT = "rel([X|_], X). rel([_|T], X) :- rel(T, X)."
CLAUSES = read_clauses(f"{RIGHT} rel(_, _). rel([_], _). rel([_,_|T], X) :- rel(T, X).")
CIRCLE = ":- target(t/1). e(a, b). e(b, a). e(c, c). s(b). pos(t(a)). pos(t(b)). neg(t(c))."


@pytest.fixture(scope="module")
def evidence():
    return evidence_of(problem_text("element", count=20))


@pytest.fixture(scope="module")
def ground(evidence):
    return evidence.ground(CLAUSES, Budget())


def test_gates_that_are_open_or_shut_give_the_least_model(ground):
    subsets = np.array(list(product([False, True], repeat=len(CLAUSES))))
    gates = Gates(Circuit.levelled(ground, 1, CPU), [0.0] * len(CLAUSES), len(subsets), seed=0)
    gates.parameters[0].data = torch.tensor(np.where(subsets.T, 40.0, -40.0)).float()
    np.testing.assert_allclose(gates.predict().detach(), predictions(ground, subsets), atol=1e-4)


def test_a_cycle_does_not_feed_on_itself():
    clauses = read_clauses("t(X) :- s(X). t(X) :- e(X, Y), t(Y).")
    ground = evidence_of(CIRCLE).ground(clauses, Budget())
    gates = Gates(Circuit.levelled(ground, 30, CPU), [0.0, 0.0], 1, seed=0)
    gates.parameters[0].data = torch.tensor([[0.2], [0.9]]).logit()
    np.testing.assert_allclose(gates.predict().detach()[:, 0], [0.18, 0.2, 0], atol=1e-6)


def test_slots_follow_equations_7_to_12_of_the_paper(ground):
    gamma, steps = 0.01, 3
    slots = Slots(Encoding.of(ground, steps, CPU), len(CLAUSES), 2, gamma, 1, seed=0)
    weights = slots.choices()[:, 0].detach().double().numpy()

    def soft_or(*vectors):
        return gamma * np.logaddexp.reduce(np.array(vectors) / gamma)

    values = ground.given.astype(float)
    for _ in range(steps):
        by_clause = np.zeros((len(CLAUSES), len(values)))
        by_clause[ground.clause, ground.head] = values[ground.body].prod(axis=1)
        values[1:] = soft_or(values, soft_or(*(weights @ by_clause)))[1:]
    np.testing.assert_allclose(slots.predict().detach()[:, 0], values[ground.goals], atol=1e-4)


def test_gradient_descent_opens_the_right_gates(evidence, ground):
    gates = Gates(Circuit.levelled(ground, 1, CPU), [2.0] * len(CLAUSES), 4, seed=0)
    losses = train(gates, evidence.labels, Schedule(60, 0.4), Budget(), seed=0)
    best = gates.openings()[:, losses[-1].argmin()]
    assert (best > 0.5).tolist() == [True, True, False, False, False]


@pytest.mark.parametrize("optimiser", ["adam", "rmsprop"])
@pytest.mark.parametrize("kind", ["gates", "slots"])
def test_training_keeps_every_tensor_on_the_device(evidence, ground, kind, optimiser):
    """Fake tensors refuse to mix devices, and to have a value read back."""
    meta = torch.device("meta")
    with FakeTensorMode(allow_non_fake_inputs=True):
        if kind == "gates":
            program = Gates(Circuit.levelled(ground, 2, meta), [1.0] * len(CLAUSES), 2, seed=0)
        else:
            program = Slots(Encoding.of(ground, 2, meta), len(CLAUSES), 2, 1e-5, 2, seed=0)
        losses = train(program, evidence.labels, Schedule(2, 0.1, optimiser, 0.5), Budget(), 0)
    assert (losses.device, losses.shape) == (meta, (3, 2))


def test_cuda_is_refused_where_there_is_none(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    assert choose_device("auto") == CPU
    with pytest.raises(NeurologError, match="CUDA is not available"):
        choose_device("cuda")
