import pytest

from neurolog.problem.loading import load_problem
from neurolog.problem.modes import write_mode
from neurolog.syntax.source import Source


@pytest.fixture(scope="session")
def load():
    return lambda text, **options: load_problem(Source("p.pl", text), **options)


@pytest.fixture(scope="session")
def body_modes():
    """The body modes of a problem's first target, as text."""
    return lambda problem: [write_mode(mode) for mode in problem.bias.bodies[problem.targets[0]]]
