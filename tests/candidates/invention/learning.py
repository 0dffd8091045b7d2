"""Runs one search on a problem's text, and finishes its best program as `auto` would."""

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.invention import search
from neurolog.learners.finishing import finish
from neurolog.learners.program import Program, verdicts
from neurolog.problem.loading import load_examples
from neurolog.syntax.source import Source
from tests.texts import evidence_of


def best_program(text, propose=search.propose):
    evidence = evidence_of(text)
    problem, length = evidence.problem, DescriptionLength(evidence)
    scores = []
    for clauses in propose(evidence, None, Budget()):
        program = Program(tuple(clauses), tuple({clause.predicate: None for clause in clauses}))
        judged = verdicts(program.over(problem.background), problem, problem.examples)
        proved = evidence.sampled & False
        proved[: len(problem.examples)] = [verdict.proved for verdict in judged]
        scores.append(length.score(clauses, proved))
    return finish(length.best(scores).clauses, evidence, Budget())[0]


def accuracy(program, text):
    return program.score(load_examples(Source("test.pl", text))).accuracy
