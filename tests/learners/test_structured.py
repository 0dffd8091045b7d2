"""The worked examples of Shindo et al. 2021, and the method as a whole."""

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.beam import beam_search
from neurolog.candidates.refinement import Language, refine
from neurolog.grounding.program import TRUE
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.structured import Settings, enumerate_facts
from neurolog.logic.terms import Indicator
from neurolog.problem.loading import load_examples, load_problem
from neurolog.syntax.reader import read_clauses
from neurolog.syntax.source import Source
from tests.relations import problem_text, write
from tests.texts import evidence_of

LANGUAGE = Language((Indicator("p", 2), Indicator("q", 2)), (Indicator("f", 1),), ("a", "b"))


def clauses(text):
    return [clause.canonical() for clause in read_clauses(text)]


def numbers_of(ground, evidence):
    """The n of each atom e(s^n(0)), in order."""
    return [evidence.universe.sizes[atom] - 2 for atom in ground.atoms[1:]]


def test_example_2_refinement():
    in_paper = "p(a,Y). p(X,a). p(b,Y). p(X,b). p(X,X). p(f(Z),Y). p(X,f(Z)). p(X,Y) :- q(X,Y)."
    # The paper's definition of adding an atom yields these too, though its list leaves them out.
    swapped = "p(X,Y) :- q(Y,X). p(X,Y) :- p(Y,X)."
    assert set(refine(*clauses("p(X,Y)."), LANGUAGE, Budget())) == set(
        clauses(f"{in_paper} {swapped}")
    )


def test_example_3_beam_search():
    evidence = evidence_of(
        ":- target(p/2). q(b,c). q(c,b). pos(p(a,a)). pos(p(b,b)). pos(p(b,c)). pos(p(c,b))."
    )
    found = beam_search(LANGUAGE, evidence.take(~evidence.sampled), 2, 2, Budget())
    assert found == clauses("p(X,Y). p(X,X). p(X,Y) :- q(X,Y).")


def test_example_4_fact_enumeration():
    evidence = evidence_of(f":- target(e/1). e(0). pos(e({write(6)})). neg(e({write(1)})).")
    step = clauses("e(s(s(X))) :- e(X).")
    ground = enumerate_facts(step, evidence, Settings(inference_steps=2), Budget())
    # The paper's set also has e(0), as background; here it joins once some goal reaches it.
    assert sorted(numbers_of(ground, evidence)) == [1, 2, 4, 6]
    ground = enumerate_facts(step, evidence, Settings(inference_steps=3), Budget())
    assert np.array(numbers_of(ground, evidence))[ground.given[1:]].tolist() == [0]


def test_example_5_tensor_encoding():
    examples = " ".join(f"{'neg' if n % 2 else 'pos'}(e({write(n)}))." for n in (0, 1, 2, 4))
    evidence = evidence_of(f":- target(e/1). {examples}")
    ground = evidence.ground(clauses("e(X). e(s(s(X))) :- e(X)."), Budget())
    assert numbers_of(ground, evidence) == [0, 1, 2, 4]
    # The paper's dense tensor puts false first, and points there where a head does not unify.
    dense = np.zeros((2, 1 + len(ground.atoms)), dtype=int)
    dense[:, 1 + TRUE] = 1 + TRUE
    dense[ground.clause, 1 + ground.head] = 1 + ground.body[:, 0]
    assert dense.tolist() == [[0, 1, 1, 1, 1, 1], [0, 1, 0, 0, 2, 4]]


def test_gradient_descent_alone_learns_a_relation_that_holds_on_longer_lists():
    problem = load_problem(Source("train.pl", problem_text("last")), settings={"polish": False})
    learned = learn_problem(problem, "structured", Run(Budget()))
    test = load_examples(Source("test.pl", problem_text("last", seed=1, scale=8)))
    assert learned.outcome.decided_by == "gradient"
    assert learned.program.score(test).accuracy == 1
    assert learned.soft_error(test) < 0.01
