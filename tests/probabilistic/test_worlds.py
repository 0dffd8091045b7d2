"""Random programs, against the sum over all their worlds and against the problog package."""

import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurolog.errors import NeurologError
from neurolog.probabilistic import compilation
from tests.probabilistic.oracles import ours, probabilities, problogs

STRATA = [["a", "b"], ["c", "d"], ["e", "f"]]
ATOMS = [atom for stratum in STRATA for atom in stratum]


@st.composite
def rules(draw):
    """Heads with tenths or with None, and a body. Cycles are allowed, but not through negation."""
    level = draw(st.integers(0, len(STRATA) - 1))
    lower = ATOMS[: 2 * level]
    literals = [(atom, True) for atom in lower + STRATA[level]] + [(atom, False) for atom in lower]
    body = draw(st.lists(st.sampled_from(literals), max_size=3))
    heads = draw(st.lists(st.sampled_from(ATOMS[2 * level :]), min_size=1, max_size=3))
    if len(heads) == 1 and body and draw(st.booleans()):
        return [(heads[0], None)], body
    return [(head, draw(st.integers(0, 10 // len(heads)))) for head in heads], body


programs = st.lists(rules(), min_size=2, max_size=6)
evidence = st.lists(st.tuples(st.sampled_from(ATOMS), st.booleans()), max_size=2)


def text_of(program, observed):
    lines = [f"{atom} :- fail. query({atom})." for atom in ATOMS]
    for heads, body in program:
        head = "; ".join(atom if p is None else f"{p / 10}::{atom}" for atom, p in heads)
        goals = ", ".join(atom if holds else f"\\+{atom}" for atom, holds in body)
        lines.append(f"{head} :- {goals}." if body else f"{head}.")
    lines += [f"evidence({atom}, {str(holds).lower()})." for atom, holds in observed]
    return "\n".join(lines)


def worlds(program):
    options = [
        [(heads[0][0], 10)]
        if heads[0][1] is None
        else [*heads, (None, 10 - sum(p for _, p in heads))]
        for heads, _ in program
    ]
    for chosen in itertools.product(*options):
        true = set()
        for stratum in STRATA:
            for _ in stratum:
                for (head, _), (_, body) in zip(chosen, program, strict=True):
                    if head in stratum and all((atom in true) == holds for atom, holds in body):
                        true.add(head)
        yield true, math.prod(tenths for _, tenths in chosen)


@settings(max_examples=100)
@given(programs, evidence)
def test_agrees_with_enumeration(program, observed):
    allowed = [
        (true, weight)
        for true, weight in worlds(program)
        if all((atom in true) == holds for atom, holds in observed)
    ]
    total = sum(weight for _, weight in allowed)
    if not total:
        with pytest.raises(NeurologError, match="evidence is impossible"):
            probabilities(text_of(program, observed))
        return
    expected = {atom: sum(w for true, w in allowed if atom in true) / total for atom in ATOMS}
    assert probabilities(text_of(program, observed)) == pytest.approx(expected, abs=1e-12)


edges = st.lists(
    st.tuples(st.integers(1, 4), st.integers(1, 4), st.integers(1, 9)), min_size=1, max_size=7
)


def graph_program(graph):
    return "".join(f"0.{p}::edge({a},{b}). " for a, b, p in graph) + (
        "0.5::red(X); 0.3::blue(X) :- between(1,4,X). "
        "path(X,Y) :- edge(X,Y). path(X,Y) :- edge(X,Z), red(Z), path(Z,Y). "
        "cut_off(Y) :- blue(Y), \\+ path(1,Y). 0.7::alarm :- cut_off(_). "
        "query(path(X,Y)) :- between(1,2,X), between(1,4,Y). query(alarm)."
    )


@settings(max_examples=25)
@given(edges)
def test_agrees_with_problog_on_graphs(graph):
    assert ours(graph_program(graph)) == problogs(graph_program(graph))


def test_the_child_process_compiles_the_same(monkeypatch):
    text = graph_program([(1, 2, 5), (2, 3, 4), (3, 1, 9), (3, 4, 2), (2, 4, 1)])
    here = probabilities(text)
    monkeypatch.setattr(compilation, "_FEW_CHOICES", 0)
    assert probabilities(text) == pytest.approx(here)
