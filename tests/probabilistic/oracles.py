"""Our probabilities and the problog package's, with the queries spelled alike."""

import re

import pytest

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.logic.terms import term_key
from neurolog.probabilistic.inference import infer
from neurolog.probabilistic.program import Program
from neurolog.syntax.reader import read_term
from neurolog.syntax.source import Source

REFUSED = "refused"


def probabilities(text, seconds=30):
    return infer(Program.load([Source("test.pl", text)]), Budget(seconds))


def by_term(found):
    return {term_key(read_term(re.sub(r"\bX-?(\d)", r"X\1", str(q)))): p for q, p in found.items()}


def ours(text):
    try:
        return by_term(probabilities(text))
    except NeurologError:
        return REFUSED


def problogs(text):
    problog = pytest.importorskip("problog")
    from problog.errors import ProbLogError
    from problog.program import PrologString

    try:
        found = problog.get_evaluatable("sdd").create_from(PrologString(text)).evaluate()
    except ProbLogError:
        return REFUSED
    return pytest.approx(by_term(found), abs=1e-9)
