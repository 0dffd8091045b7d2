"""The report's figures: the loss, precision against recall, and the weights of the rules."""

import math
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from neurolog.evaluation.metrics import average_precision, curve
from neurolog.evaluation.report.charts import Axis, Series, bar, line_chart
from neurolog.evaluation.report.markup import Content, note, tag
from neurolog.evaluation.report.trials import Trial
from neurolog.learners.method import Losses
from neurolog.learners.program import Program
from neurolog.learners.weighted import WeightedProgram, WeightedRule
from neurolog.logic.clauses import conjunction
from neurolog.logic.terms import Term
from neurolog.syntax.listing import write_clause

_MOST_RULES = 15
_DIGITS = 3  # many examples give many points, most of which fall on the same spot


def loss_plot(losses: Losses) -> Element:
    runs = [run for run in zip(*losses, strict=True) if all(map(math.isfinite, run))]
    if len(losses) < 2 or not runs:
        return _figure("Loss", note("No gradient steps led to this result, so there is no loss."))
    best, *others = sorted(runs, key=lambda run: run[-1])
    series = [
        Series("faint", list(enumerate(run)), None if at else "other restarts")
        for at, run in enumerate(others)
    ]
    series.append(Series("training", list(enumerate(best)), f"lowest: ends at {best[-1]:.4g}"))
    steps = Axis.up_to("gradient step", len(best) - 1, whole=True)
    chart = line_chart(steps, Axis.up_to("loss", max(map(max, runs))), series)
    return _figure("Loss", chart, note("It includes any price on size, which is phased in."))


def precision_recall_plot(trials: Sequence[Trial]) -> Element:
    title = "Precision against recall"
    series = [one for trial in trials for one in _precision_and_recall(trial)]
    if not series:
        if any(trial.proved is None for trial in trials):
            return _figure(title, note("Not measured in time."))
        return _figure(title, note("Nothing is proved or ranked, so there is no precision."))
    return _figure(title, line_chart(Axis.up_to("recall", 1), Axis.up_to("precision", 1), series))


def _precision_and_recall(trial: Trial) -> Iterator[Series]:
    if not trial.positive.any():
        return
    if trial.scores is not None:
        ranked = curve(trial.positive, trial.scores)
        # As steps, so that the area under them is the average precision.
        recalls = np.append(0, ranked.recall.repeat(2)[:-1])
        corners = np.column_stack([recalls, ranked.precision.repeat(2)]).round(_DIGITS)
        moves = np.diff(corners, axis=0, prepend=-1).any(axis=1)
        points = [(x, y) for x, y in corners[moves].tolist()]
        area = average_precision(trial.positive, trial.scores)
        measure = "" if area is None else f": AUPR {area:.3f}"
        yield Series(trial.name, points, f"{trial.ranker}, {trial.name}{measure}")
    if trial.proved is not None and trial.proved.any():
        point = trial.proved[trial.positive].mean(), trial.positive[trial.proved].mean()
        yield Series(trial.name, [point], f"program, {trial.name}")


def weights_plot(weighted: WeightedProgram | None) -> Element:
    title = "Clause weights"
    if weighted is None or not weighted.rules:
        return _figure(title, note("No clause was weighed."))
    rules = sorted(weighted.rules, key=lambda rule: -abs(rule.weight))
    shown = sorted(rules[:_MOST_RULES], key=lambda rule: -rule.weight)
    low, high = min(0, shown[-1].weight), max(0, shown[0].weight)

    def row(rule: WeightedRule) -> Element:
        start, end = sorted((x - low) / (high - low or 1) for x in (0, rule.weight))
        filled = bar("positive" if rule.weight > 0 else "negative", start, end)
        return tag("li", _written(rule, weighted.program), tag("b", f"{rule.weight:+.2f}"), filled)

    words = "A rule that holds adds its weight to the log odds of its head"
    if any(rule.feature.amount != 1 for rule in shown):
        words += ", times any amount after the *"
    if len(shown) < len(rules):
        words += f". These are the {len(shown)} heaviest of {len(rules):,}"
    return _figure(title, note(f"{words}."), tag("ul.weights", map(row, shown)))


def _written(rule: WeightedRule, program: Program) -> Element:
    clause, amount = rule.feature
    if amount == 1:
        is_learned = clause.canonical() in (own.canonical() for own in program.clauses)
        baseline = None if clause.body or is_learned else tag("span.note", "  % baseline")
        return tag("code", write_clause(clause.to_term()), baseline)
    scaled: Term = (":-", ("*", clause.head, amount), conjunction(clause.body))
    return tag("code", write_clause(scaled))


def _figure(title: str, *content: Content) -> Element:
    return tag("figure.card", tag("figcaption", title), content)
