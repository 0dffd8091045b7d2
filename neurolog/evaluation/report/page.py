"""The whole page. It has no script, and loads nothing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from textwrap import dedent
from xml.etree.ElementTree import Element, tostring

from neurolog.budget import Budget, OutOfTime
from neurolog.evaluation.report.charts import bar
from neurolog.evaluation.report.markup import Content, note, section, tag
from neurolog.evaluation.report.mistakes import mistakes_of
from neurolog.evaluation.report.plots import loss_plot, precision_recall_plot, weights_plot
from neurolog.evaluation.report.trials import Trial
from neurolog.learners.learning import Learned
from neurolog.learners.method import Run
from neurolog.learners.program import Score, held_to
from neurolog.learners.weighing import confidences, weigh
from neurolog.learners.weighted import WeightedProgram
from neurolog.problem.problem import Problem
from neurolog.syntax.listing import write_clause, write_indicator

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def report_page(
    learned: Learned,
    run: Run,
    weighted: WeightedProgram | None,
    test: tuple[Problem, Score] | None,
) -> str:
    """Unless weighted rules are given, the program's own clauses are weighed here.

    Parts for which the run's budget leaves no time are left out, and the page says so.
    """
    budget = run.budget
    budget.report("writing the report")
    if weighted is None and not learned.failure:
        weighted = weigh(learned, replace(run, budget=budget.share(0.25)), widely=False)
    sets = {"training": (learned.problem, learned.train)} | ({"test": test} if test else {})
    trials = [Trial.of(name, learned, weighted, sets[name], budget.share(0.6)) for name in sets]
    mistakes = [list(mistakes_of(trial, learned.program, budget.share(0.5))) for trial in trials]
    title = ", ".join(map(write_indicator, learned.problem.targets))
    body = tag(
        "main",
        tag("header", tag("h1", title), _circumstances(learned, run.seed)),
        _warnings(learned),
        tag("div.row", map(_score, trials), _statistics(learned)),
        _program(learned, _confidences(learned, weighted, budget), trials),
        section(
            "Training and weights",
            tag("div.row", loss_plot(learned.outcome.losses), precision_recall_plot(trials)),
            weights_plot(weighted),
        ),
        section("Mistakes", mistakes),
    )
    page = tag("html", _head(f"{title}: a neurolog report"), tag("body", body), lang="en")
    return f"<!DOCTYPE html>\n{tostring(page, encoding='unicode', method='html')}\n"


def _head(title: str) -> Element:
    return tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", files(__package__).joinpath("style.css").read_text(encoding="utf-8")),
    )


def _circumstances(learned: Learned, seed: int) -> Element:
    facts = [learned.problem.name, f"method {learned.method}", f"seed {seed}"]
    facts += [f"{name}={str(value).lower()}" for name, value in learned.problem.settings.items()]
    facts += [] if learned.failure else [f"decided by {learned.outcome.decided_by}"]
    return note(" · ".join([*facts, f"{learned.seconds:.1f} s"]))


def _warnings(learned: Learned) -> Iterator[Element]:
    if learned.failure:
        headline, _, reasons = learned.failure.partition("\n")
        yield tag("div.card.alert", tag("h2", headline.capitalize()), tag("pre", dedent(reasons)))
    elif learned.outcome.timed_out:
        yield tag("p.card.alert", "The search was cut short, so a longer run may do better.")
    if notices := dict.fromkeys(learned.problem.notices + learned.notices):
        listed = (tag("pre", str(notice)) for notice in notices)
        yield tag("details.card", tag("summary", f"Warnings ({len(notices):,})"), listed)


def _score(trial: Trial) -> Element:
    score = trial.score
    rows = [("positives proved", score.tp, score.fn), ("negatives rejected", score.tn, score.fp)]
    counts = [
        (name, f"{right:,} of {right + wrong:,}") for name, right, wrong in rows if right + wrong
    ]
    return _tile(
        f"{trial.name.capitalize()} examples",
        f"{score.right:,} of {score.total:,} right",
        score.accuracy,
        [*counts, *([("stuck", f"{score.stuck:,}")] if score.stuck else [])],
    )


def _statistics(learned: Learned) -> Element | None:
    statistics = learned.outcome.statistics
    if "fidelity" not in statistics:
        return None
    details = [
        ("network's accuracy", _percent(statistics["network_accuracy"])),
        ("network's inputs", f"{statistics['inputs']:,}"),
    ]
    return _tile("Fidelity in training", "agree with the network", statistics["fidelity"], details)


def _tile(title: str, meaning: str, share: float, details: Sequence[tuple[str, str]]) -> Element:
    return tag(
        "div.card.tile",
        tag("h2", title),
        tag("p", tag("strong", _percent(share)), " ", tag("span.note", meaning)),
        tag("dl", ((tag("dt", name), tag("dd", value)) for name, value in details)),
    )


def _percent(share: float) -> str:
    """Never rounded up to all."""
    return "100%" if share == 1 else f"{min(share, 0.999):.1%}"


def _confidences(
    learned: Learned, weighted: WeightedProgram | None, budget: Budget
) -> Sequence[float | None]:
    with suppress(OutOfTime):
        if weighted:
            return confidences(replace(learned, problem=held_to(learned.problem, budget)), weighted)
    return [None] * len(learned.program.clauses)


def _program(learned: Learned, sure: Sequence[float | None], trials: Sequence[Trial]) -> Content:
    program = learned.program
    if not program.clauses:
        return None if learned.failure else section("Program", note("No clause is needed."))
    targets, cards = learned.problem.targets, []
    own = [at for at, clause in enumerate(program.clauses) if clause.predicate in targets]
    for at, (clause, confidence) in enumerate(zip(program.clauses, sure, strict=True)):
        badge = None if confidence is None else tag("span.badge", f"confidence {confidence:.2f}")
        text = tag("div.clause", tag("pre", write_clause(clause.to_term())), badge)
        cards.append(tag("div.card", text, (_coverage(trial, at, own) for trial in trials)))
    return (
        section("Best attempt" if learned.failure else "Program", tag("pre.card", str(program))),
        section("Coverage", cards),
    )


def _coverage(trial: Trial, clause: int, rivals: Sequence[int]) -> Element:
    """`rivals` are the clauses of the targets. Any other is a helper's."""
    if trial.covers is None:
        return tag("div.coverage", tag("span.note", trial.name), note("Not counted in time."))
    covered, sides = trial.covers[:, clause], []
    alone = covered & (trial.covers[:, rivals].sum(axis=1) == 1)
    for sign, side in (("positive", trial.positive), ("negative", ~trial.positive)):
        count, total, own = (int(mask[side].sum()) for mask in (covered, side, alone))
        words = tag("b", f"{count:,}"), f" of {total:,} {sign}s"
        remark = f", {own:,} by it alone" if own < count else ""
        remark = remark if clause in rivals else " need it"
        filled = bar(sign, 0, count / max(1, total))
        sides.append(tag("div", words, tag("span.note", remark), filled))
    return tag("div.coverage", tag("span.note", trial.name), sides)
