"""Beam search against naive clause generation (Shindo et al. 2021, Experiment 2).

Both fill a pool of so many clauses, and slots are trained on it. Naive generation takes
refinements breadth first, without looking at the examples.
"""

from argparse import Namespace
from collections.abc import Iterator
from statistics import mean

import torch

from neurolog.budget import Budget
from neurolog.candidates.beam import beam_search, most_general_clauses
from neurolog.candidates.refinement import Language, language_of, refine
from neurolog.evaluation.metrics import auroc
from neurolog.grounding.crisp import without_dead_instances
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.problem.loading import load_problem
from neurolog.soft.slots import Encoding, Slots
from neurolog.soft.training import Schedule, train
from suites.learning import problems
from suites.measure import print_table
from suites.shindo import PAPER

POOLS = (10, 20, 30, 40)
TASKS = ("append", "delete")
SCHEDULE = Schedule(300, 0.1, "rmsprop", 0.25)


def run(options: Namespace) -> None:
    print_table(("task", "clauses", "test AUROC, beam", "naive"), _rows(options))


def _rows(options: Namespace) -> Iterator[list[object]]:
    for task in (task for task in problems(options, "data/shindo") if task.name in TASKS):
        training, test = (
            Evidence.of(load_problem(task / name), Budget()) for name in ("train.pl", "test.pl")
        )
        language = language_of(training.problem, max_nesting=1)
        _, beam_steps, *shape = PAPER[task.name]
        for count in POOLS:
            width = count // (beam_steps - 1)
            beam = beam_search(language, training, width, beam_steps, Budget())[:count]
            pools = beam, _naive(language, training, count)
            scores = (_auroc(pool, training, test, *shape, options.seeds) for pool in pools)
            yield [task.name, count, *(f"{score:.2f}" for score in scores)]


def _naive(language: Language, evidence: Evidence, count: int) -> list[Clause]:
    clauses = most_general_clauses(evidence)
    for clause in clauses:
        if len(clauses) >= count:
            break
        clauses += [new for new in refine(clause, language, Budget()) if new not in clauses]
    return clauses[:count]


def _auroc(
    clauses: list[Clause], training: Evidence, test: Evidence, slots: int, steps: int, runs: int
) -> float:
    """The mean over `runs` random starts."""

    def encoded(evidence: Evidence) -> Encoding:
        ground = without_dead_instances(evidence.ground(clauses, Budget(), depth=steps))
        return Encoding.of(ground, steps, torch.device("cpu"))

    weights = Slots(encoded(training), len(clauses), slots, 1e-5, runs, seed=0)
    train(weights, training.labels, SCHEDULE, Budget(), seed=0)
    predicted = weights.predict(encoded(test)).detach().numpy()
    return mean(auroc(test.positive, scores) for scores in predicted.T)
