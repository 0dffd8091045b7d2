"""What `learn` says about the weighted rules, beside the plain program."""

from typing import Any, NamedTuple

from neurolog.evaluation.metrics import Metrics, crisp_accuracy
from neurolog.learners.learning import Learned
from neurolog.learners.method import Run
from neurolog.learners.program import Score
from neurolog.learners.weighing import confidences, weigh
from neurolog.learners.weighted import WeightedProgram
from neurolog.problem.problem import Problem


class Weighing(NamedTuple):
    program: WeightedProgram
    confidences: list[float | None]
    test: Metrics | None
    is_better: bool  # than the plain program, on the test examples

    @classmethod
    def of(
        cls, learned: Learned, run: Run, test: Problem | None, plain: Score | None, *, saved: bool
    ) -> "Weighing":
        """Further rules are sought only if they are to be tested or saved."""
        weighted = weigh(learned, run, widely=saved or test is not None)
        if test is None or plain is None:
            return cls(weighted, confidences(learned, weighted), None, False)
        metrics = Metrics.of(test.examples, weighted.scores(test))
        is_better = metrics.accuracy > crisp_accuracy(plain, test)
        return cls(weighted, confidences(learned, weighted), metrics, is_better)

    def comments(self, *, saved: bool) -> str:
        known = ", ".join("-" if value is None else f"{value:.2f}" for value in self.confidences)
        text = f"% confidence in each clause: {known}\n" if any(self.confidences) else ""
        if self.test and (saved or self.is_better):
            text += f"% weighted rules on the test examples: {describe_metrics(self.test)}\n"
            text += "" if saved else "% they predict better; --weighted FILE saves them\n"
        return text

    def to_json(self) -> dict[str, Any]:
        test = self.test._asdict() if self.test else None
        weighted = {"rules": len(self.program.rules), "test": test}
        return {"confidences": self.confidences, "weighted": weighted}


def describe_metrics(metrics: Metrics) -> str:
    named = zip(("accuracy", "AUPR", "AUROC"), metrics, strict=True)
    return ", ".join(f"{name} {value:.3f}" for name, value in named if value is not None)
