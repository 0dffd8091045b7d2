"""What is learned from a table: a decision list to read, and weighted rules to predict with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from neurolog.grounding.arrays import Floats, Ids
from neurolog.learners.method import Losses, Run
from neurolog.learners.tabular.attributes import (
    Attribute,
    Rule,
    Sample,
    attribute_values,
    find_attributes,
    some_rows,
)
from neurolog.learners.tabular.decisions import DecisionList, ListSearch
from neurolog.learners.tabular.votes import Vote, log_odds, weigh_rules
from neurolog.problem.bias import Bias
from neurolog.problem.settings import Value
from neurolog.problem.tables.table import Cell, Table

_TRAINING_SHARE = 0.6
_LIST_SHARE = 0.8  # of what training leaves
_LEAST_SECONDS = 0.3  # for the list, even if loading torch took all the time
_MOST_ROWS = 5_000
_MOST_SEARCHED_CELLS = 1_000_000


@dataclass(frozen=True)
class TableModel:
    attributes: Sequence[Attribute]
    classes: Sequence[Cell]
    decisions: DecisionList
    votes: Sequence[Vote]
    convincing: bool
    polished: bool = False  # whether local search changed a rule that gradient descent gave
    losses: Losses = ()
    timed_out: bool = False

    def log_odds(self, table: Table) -> Floats:
        """[row, class], by the weighted rules."""
        return log_odds(self.votes, self._values(table), len(self.classes))

    def decide(self, table: Table) -> Ids:
        """Each row's place among the classes, by the decision list."""
        return self.decisions.predict(self._values(table))

    def _values(self, table: Table) -> Floats:
        return attribute_values(self.attributes, table, range(len(table.locations)))


def fit_table(
    table: Table, rows: Sequence[int], bias: Bias, settings: Mapping[str, Value], run: Run
) -> TableModel:
    """Nothing is read from any other row, not even its attributes."""
    usable = {mode.predicate for mode in bias.bodies[table.labels.predicate]}
    columns = [
        column if bias.thresholds else column._replace(numeric=False)
        for column in table.attributes
        if column.predicate in usable
    ]
    classes = table.classes
    numbers = {label: number for number, label in enumerate(classes)}
    labels = np.array([numbers[table.labels.values[row]] for row in rows])
    kept = some_rows(labels, _MOST_ROWS, run.seed)
    rows, labels = [rows[at] for at in kept.tolist()], labels[kept]
    attributes = find_attributes(columns, rows)
    sample = Sample(attributes, attribute_values(attributes, table, rows), labels, len(classes))
    if not attributes:
        commonest = DecisionList((), int(np.bincount(labels).argmax()))
        return TableModel((), classes, commonest, weigh_rules((), (), sample, run.budget), False)

    proposed, losses, cut_short = _propose_in_time(sample, settings, run)
    budget = run.budget.share(_LIST_SHARE).at_least(_LEAST_SECONDS)
    size = max(500, _MOST_SEARCHED_CELLS // len(attributes))
    polish = bool(settings.get("polish", True))
    search = ListSearch(sample.at_most(size, run.seed), bias, budget, polish=polish)
    decisions, convincing = search.choose(proposed)
    cut_short = cut_short or budget.expired
    votes = weigh_rules(list(filter(search.allows, proposed)), decisions.rules, sample, run.budget)
    cut_short = cut_short or run.budget.expired
    polished = any(rule not in proposed for rule in decisions.rules)
    return TableModel(
        attributes, classes, decisions, votes, convincing, polished, losses, cut_short
    )


def _propose_in_time(
    sample: Sample, settings: Mapping[str, Value], run: Run
) -> tuple[list[Rule], Losses, bool]:
    """With whether the time limit cut training short."""
    if not run.can_train:
        return [], (), True
    run.budget.report("loading torch")
    from neurolog.learners.tabular.proposing import propose

    budget = run.budget.share(_TRAINING_SHARE)
    return *propose(sample, settings, Run(budget, run.seed, run.device)), budget.expired
