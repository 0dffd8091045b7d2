"""Cross-validation: learn on each fold's training part alone, and score on the rest."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean, stdev
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from neurolog.budget import Budget
from neurolog.errors import Notice
from neurolog.evaluation.folds import DataSet, Folds
from neurolog.evaluation.metrics import Metrics, crisp_accuracy
from neurolog.evaluation.workers import Workers
from neurolog.grounding.arrays import Floats
from neurolog.learners.learning import Learned, learn_problem
from neurolog.learners.method import Run
from neurolog.learners.weighing import weigh
from neurolog.problem.problem import Problem

MEASURES = ("accuracy", "aupr", "auroc", "crisp_accuracy")

_LEARNING_SHARE = 0.8  # of a fold's time; the rest is for weighing


class Learner(NamedTuple):
    method: str
    seed: int
    timeout: float  # for each fold
    device: str


@dataclass(frozen=True)
class FoldResult:
    accuracy: float
    aupr: float | None
    auroc: float | None
    crisp_accuracy: float
    examples: int
    program: str
    size: int
    failure: str | None
    timed_out: bool
    seconds: float
    notices: tuple[Notice, ...]

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "notices"}


@dataclass(frozen=True)
class Validation:
    folds: tuple[FoldResult, ...]
    supplied: bool  # whether the folds came with the data
    notices: tuple[Notice, ...]

    def mean(self, measure: str) -> float | None:
        """Over the folds that have it: one with a single label has no curve."""
        return fmean(values) if (values := self._values(measure)) else None

    def spread(self, measure: str) -> float | None:
        """The sample standard deviation."""
        return stdev(values) if len(values := self._values(measure)) > 1 else None

    def to_json(self) -> dict[str, Any]:
        return {measure: self.mean(measure) for measure in MEASURES} | {
            "spread": {measure: self.spread(measure) for measure in MEASURES},
            "supplied_folds": self.supplied,
            "timed_out": any(fold.timed_out for fold in self.folds),
            "folds": [fold.to_json() for fold in self.folds],
        }

    def _values(self, measure: str) -> Sequence[float]:
        return [value for fold in self.folds if (value := getattr(fold, measure)) is not None]


def cross_validate(
    data: DataSet, learner: Learner, workers: Workers, report: Callable[[str], None] | None = None
) -> Validation:
    folds = Folds(data)
    numbers = range(len(folds))
    if workers.are_others:
        outcomes = workers.map(partial(_run_elsewhere, data, learner), numbers)
    else:
        outcomes = (run_fold(*folds[number], learner) for number in numbers)
    results: list[FoldResult] = []
    progress = Budget(on_progress=report)
    progress.report(f"0 of {len(folds)} folds done")
    for result in outcomes:
        results.append(result)
        progress.report(f"{len(results)} of {len(folds)} folds done")
    notices = (*folds.notices, *(notice for result in results for notice in result.notices))
    return Validation(tuple(results), bool(folds.supplied), tuple(dict.fromkeys(notices)))


def run_fold(training: Problem, test: Problem, learner: Learner) -> FoldResult:
    started, budget = time.monotonic(), Budget(learner.timeout)
    run = partial(Run, seed=learner.seed, device=learner.device)
    with threadpool_limits(1):  # threads would reorder sums, and so could change a result
        learned = learn_problem(training, learner.method, run(budget.share(_LEARNING_SHARE)))
        metrics = Metrics.of(test.examples, _scores(learned, test, run(budget)))
    program = learned.accepted
    return FoldResult(
        *metrics,
        crisp_accuracy=crisp_accuracy(program.score(test), test),
        examples=len(test.examples),
        program=str(program),
        size=program.size,
        failure=learned.failure,
        timed_out=learned.outcome.timed_out or budget.expired,
        seconds=time.monotonic() - started,
        notices=(*training.notices, *test.notices),
    )


def _run_elsewhere(data: DataSet, learner: Learner, number: int) -> FoldResult:
    return run_fold(*Folds(data)[number], learner)


def _scores(learned: Learned, test: Problem, run: Run) -> Floats:
    own = None if learned.outcome.weighted else learned.soft_scores(test)
    return weigh(learned, run).scores(test) if own is None else own
