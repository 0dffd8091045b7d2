import pytest

from neurolog.budget import Budget
from neurolog.candidates import metarules
from neurolog.candidates.metarules import Metarule
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Var
from tests.candidates.invention.concepts import problem_text
from tests.candidates.invention.learning import accuracy, best_program
from tests.texts import evidence_of

CHAIN = ":- metarule([P,Q,R], [P,A,B], [[Q,A,C], [R,C,B]]).\n"
IDENTITY = ":- metarule([P,Q], [P,A,B], [[Q,A,B]]).\n"
INVERSE = ":- metarule([P,Q], [P,A,B], [[Q,B,A]]).\n"
A, B, C = Var(), Var(), Var()


def declared(text):
    problem = evidence_of(text + ":- target(t/1).\npos(t(a)).").problem
    return [Metarule.read(declaration) for declaration in problem.bias.metarules]


@pytest.mark.parametrize(
    ("body", "fits"),
    [
        ((("q", A, C), ("r", C, B)), True),
        ((("r", C, B), ("q", A, C)), True),
        ((("q", C, A), ("r", C, B)), False),
        ((("q", A, A), ("r", A, B)), False),
        ((("q", A, "c"), ("r", "c", B)), False),
        ((("q", A, B),), False),
    ],
)
def test_what_is_a_chain(body, fits):
    assert declared(CHAIN)[0].has_instance(Clause(("p", A, B), body)) == fits


@pytest.mark.parametrize("name", ["great_grandparent", "same_generation"])
def test_helpers_make_long_clauses_fit(name):
    hints = CHAIN + IDENTITY + INVERSE
    program = best_program(hints + problem_text(name, 1, 36), metarules.propose)
    assert accuracy(program, problem_text(name, 5, 30)) == 1
    shapes = declared(hints)
    assert all(any(shape.has_instance(clause) for shape in shapes) for clause in program.clauses)


def test_three_arguments_and_a_constant():
    def problem(count):
        facts = "".join(f"inc({n}, {n + 1}).\n" for n in range(count))
        triples = [(a, b, c) for a in range(count) for b in range(count) for c in range(count)]
        examples = (
            f"{'pos' if a + b == c else 'neg'}(sum({a}, {b}, {c})).\n" for a, b, c in triples
        )
        return f":- target(sum/3).\n{facts}{''.join(examples)}"

    hints = """
        :- metarule([P,K], [P,K,A,A], []).
        :- metarule([P,Q], [P,A,B,C], [[Q,D,A], [Q,E,C], [P,D,B,E]]).
    """
    program = best_program(hints + problem(5), metarules.propose)
    assert accuracy(program, problem(8)) == 1


def test_metarules_that_fit_nothing_are_only_a_hint():
    problem = evidence_of(INVERSE + problem_text("grandmother", 1, 24)).problem
    assert not learn_problem(problem, "auto", Run(Budget())).train.mistakes
