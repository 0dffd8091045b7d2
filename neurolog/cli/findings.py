"""All that `learn` finds out about a program, in each form that it is shown in."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from neurolog.budget import OutOfTime
from neurolog.cli.scores import describe_metrics, program_with_scores, suspects, write_example
from neurolog.evaluation.metrics import Metrics, crisp_accuracy
from neurolog.learners.learning import Learned
from neurolog.learners.method import Run
from neurolog.learners.program import Score, held_to
from neurolog.learners.saving import write_weighted
from neurolog.learners.weighing import WEIGHING_SHARE, confidences, weigh
from neurolog.learners.weighted import WeightedProgram
from neurolog.problem.problem import Problem


@dataclass
class Findings:
    """What was not asked for, or not reached in time, is None."""

    learned: Learned
    seed: int
    saved: bool  # whether the weighted rules are written to a file
    test: tuple[Problem, Score] | None = None
    soft_error: float | None = None
    weighted: WeightedProgram | None = None
    weighted_test: Metrics | None = None
    confidences: list[float | None] | None = None
    cut_short: bool = False

    @classmethod
    def of(cls, learned: Learned, test: Problem | None, run: Run, *, saved: bool) -> "Findings":
        found, budget = cls(learned, run.seed, saved), run.budget
        if test:
            budget.report("testing the program")
            score = learned.program.score(timed := held_to(test, budget.share(0.5 if saved else 1)))
            found.test, found.cut_short = (test, score), bool(score.unchecked)
            with suppress(OutOfTime):
                found.soft_error = learned.soft_error(timed)
        if not learned.failure and (saved or learned.train.mistakes):
            found._weigh(test, run)
        return found

    def _weigh(self, test: Problem | None, run: Run) -> None:
        """Further rules are sought only if they are to be tested or saved."""
        learned, budget = self.learned, run.budget
        weighing = replace(run, budget=budget.share(WEIGHING_SHARE))
        weighted = weigh(learned, weighing, widely=self.saved or test is not None)
        if weighted.cut_short and not self.saved:  # nobody asked for makeshift weights
            return
        self.weighted, self.cut_short = weighted, self.cut_short or weighted.cut_short
        with suppress(OutOfTime):
            if test:
                scores = weighted.scores(held_to(test, budget))
                self.weighted_test = Metrics.of(test.examples, scores)
            timed = replace(learned, problem=held_to(learned.problem, budget))
            self.confidences = confidences(timed, weighted)

    def to_text(self, runs: int) -> str:
        remarks = [f"the best run had seed {self.seed}"] if runs > 1 else []
        if self.confidences and any(self.confidences):
            known = ("-" if value is None else f"{value:.2f}" for value in self.confidences)
            remarks.append(f"confidence in each clause: {', '.join(known)}")
        if self.weighted_test and (self.saved or self._weights_predict_better()):
            measures = describe_metrics(self.weighted_test)
            remarks.append(f"weighted rules on the test examples: {measures}")
            remarks += [] if self.saved else ["they predict better; --weighted FILE saves them"]
        if self.weighted and self.weighted.cut_short:
            remarks.append("the weighing was cut short, so a longer run may do better")
        return program_with_scores(self.learned, self.test[1] if self.test else None, remarks)

    def _weights_predict_better(self) -> bool:
        assert self.test and self.weighted_test
        problem, score = self.test
        return self.weighted_test.accuracy > crisp_accuracy(score, problem)

    def to_json(self) -> dict[str, Any]:
        learned, outcome = self.learned, self.learned.outcome
        soft = {} if self.soft_error is None else {"soft_mse": self.soft_error}
        tested = self.weighted_test and self.weighted_test._asdict()
        return {
            "program": str(learned.accepted),
            "size": learned.accepted.size,
            "train": learned.train.to_json(),
            "test": self.test and self.test[1].to_json() | soft,
            "mislabelled": [write_example(verdict) for verdict in suspects(learned)],
            "failure": learned.failure,
            "method": learned.method,
            "seed": self.seed,
            "decided_by": outcome.decided_by,
            "statistics": dict(outcome.statistics),
            "timed_out": outcome.timed_out or self.cut_short,
            "confidences": self.confidences,
            "weighted": self.weighted and {"rules": len(self.weighted.rules), "test": tested},
        }

    def to_html(self, run: Run) -> str:
        from neurolog.evaluation.report.page import report_page

        return report_page(self.learned, run, self.weighted, self.test)

    def weighted_text(self) -> str:
        assert self.weighted
        return write_weighted(self.weighted)
