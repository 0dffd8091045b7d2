import pytest

from neurolog.engine.engine import Engine
from neurolog.logic.terms import variables
from neurolog.syntax.source import Source
from neurolog.syntax.writer import write_term


class Program(Engine):
    """An engine that is loaded from text and asked in text."""

    def __init__(self, text=""):
        self.written = []
        super().__init__(self.written.append)
        self.consult(Source("program.pl", text))

    def term(self, text):
        return self.reader.term(text).term

    def holds(self, text, *limits):
        return self.proves(self.term(text), *limits)

    def answers(self, text, *limits):
        return [self.show(answer) for answer in self.solve(self.term(text), *limits)]

    def show(self, term):
        return write_term(term, names=dict.fromkeys(variables(term), "_"))


@pytest.fixture(scope="session")
def program():
    return Program
