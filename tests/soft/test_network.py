from itertools import product

import numpy as np
import torch
from hypothesis import given
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.soft.network import Network, Rule, translate, truth_margin
from neurolog.soft.training import Schedule, train

ATOMS = 5
WORLDS = list(product([False, True], repeat=ATOMS))
atoms = st.integers(0, ATOMS - 1)
bodies = st.lists(atoms, max_size=4).map(tuple)
programs = st.lists(st.builds(Rule, atoms, bodies, bodies), max_size=10)


def consequences(program, world):
    """The immediate consequence operator, by its definition."""
    fired = [
        rule.head
        for rule in program
        if all(world[a] for a in rule.positive) and not any(world[a] for a in rule.negated)
    ]
    return [atom in fired for atom in range(ATOMS)]


def bipolar(worlds):
    return 2 * torch.tensor(worlds).float() - 1


@given(programs, st.integers(0, 2), st.integers(0, 1000))
def test_the_network_computes_the_consequence_operator(program, spare, seed):
    margin = truth_margin(program)
    expected = bipolar([consequences(program, world) for world in WORLDS])
    network = translate(program, ATOMS, ATOMS, spare)
    anywhere = torch.rand(len(WORLDS), ATOMS, generator=torch.Generator().manual_seed(seed))
    # The theorem holds for all inputs beyond the margin, not only for 1 and -1.
    for strength in (1, margin, margin + (1 - margin) * anywhere):
        outputs = network.outputs(strength * bipolar(WORLDS))
        assert (outputs * expected >= margin - 1e-5).all()


@given(programs)
def test_feeding_outputs_back_iterates_the_operator(program):
    network, world = translate(program, ATOMS, ATOMS), [False] * ATOMS
    values = bipolar([world])
    for _ in range(2 * ATOMS):
        values, world = network.outputs(values), consequences(program, world)
        assert (values[0] > 0).tolist() == world


def test_training_keeps_a_given_rule_and_adds_what_is_missing():
    truth = np.array(WORLDS)
    labels = truth[:, 0] | (truth[:, 1] & truth[:, 2])
    start = translate([Rule(0, (0,))], ATOMS, 1, spare=2)
    network = Network(start, truth, 0.05, 2, 0, torch.device("cpu"))
    losses = train(network, labels.astype(float), Schedule(150, 0.05), Budget(), 0)
    restart = int(losses[-1].argmin())
    assert ((network.chances(truth, restart) >= 0.5) == labels).all()
    pulls = network.pulls(restart).sum(axis=0)
    assert pulls[:3].min() > 5 * pulls[3:].max()
