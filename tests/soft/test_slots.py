import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.grounding.program import FIXED, GroundProgram
from neurolog.soft.slots import Encoding, Slots

CLAUSES, ATOMS, GAMMA = 3, 8, 0.01


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(0, 25), st.integers(1, 2), st.integers(1, 4))
def test_the_encoding_equals_updating_every_atom_by_every_instance(seed, count, literals, steps):
    draw = np.random.default_rng(seed)
    program = GroundProgram(
        atoms=np.arange(ATOMS),
        given=np.arange(ATOMS) < 2,
        goals=draw.integers(1, ATOMS, 2),
        clause=draw.integers(FIXED, CLAUSES, count),
        head=draw.integers(2, ATOMS, count),
        body=draw.integers(0, ATOMS, (count, literals)),
    )
    slots = Slots(Encoding.of(program, steps, torch.device("cpu")), CLAUSES, 2, GAMMA, 1, seed)
    weights = np.pad(slots.choices()[:, 0].detach().double(), ((0, 0), (0, 1)), constant_values=1)
    values = program.given.astype(float)
    for _ in range(steps):
        fired = np.zeros((CLAUSES + 1, ATOMS))
        np.add.at(fired, (program.clause, program.head), values[program.body].prod(axis=1))
        values = GAMMA * np.logaddexp.reduce(np.vstack([weights @ fired, values]) / GAMMA)
    expected = values[program.goals].clip(max=1)
    assert slots.predict()[:, 0].tolist() == pytest.approx(expected, abs=1e-4)
