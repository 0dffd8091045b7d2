"""Writes a table's model as Prolog, over the predicates of its columns."""

from collections.abc import Sequence
from functools import reduce

from neurolog.learners.program import Program
from neurolog.learners.tabular.attributes import Condition
from neurolog.learners.tabular.model import TableModel
from neurolog.learners.tabular.votes import Vote
from neurolog.learners.values import Feature
from neurolog.learners.weighted import WeightedProgram, WeightedRule
from neurolog.logic.clauses import NOT, Clause
from neurolog.logic.terms import Term, Var
from neurolog.problem.tables.cells import simplest
from neurolog.problem.tables.table import Table, predicate_names


def as_program(model: TableModel, table: Table) -> Program:
    """`once` makes the first rule that fires the only one, so every row has exactly one class."""
    target, names = table.labels.name, [column.name for column in table.columns]
    helper = predicate_names([*names, f"{target} rule"])[-1]
    row, label, first = Var(), Var(), Var()
    clauses = [Clause((target, row, label), (("once", (helper, row, first)), ("=", label, first)))]
    for rule in model.decisions.rules:
        body, _ = _body(Vote(rule, (0.0,) * len(rule.conditions)), row, model)
        clauses.append(Clause((helper, row, model.classes[rule.label]), body))
    return Program((*clauses, Clause((helper, row, model.classes[model.decisions.default]))))


def as_weighted(model: TableModel, table: Table) -> WeightedProgram:
    rules = []
    for vote in model.votes:
        body, degrees = _body(vote, row := Var(), model)
        amount = reduce(lambda left, right: ("*", left, right), degrees) if degrees else 1
        clause = Clause((table.labels.name, row, model.classes[vote.rule.label]), body)
        rules.append(WeightedRule(Feature(clause, amount), vote.weight))
    return WeightedProgram(tuple(rules), as_program(model, table))


def _body(vote: Vote, row: Var, model: TableModel) -> tuple[tuple[Term, ...], Sequence[Term]]:
    """The literals, and the degree to which each soft condition holds."""
    literals, degrees = [], []
    numbers: dict[str, Var] = {}
    for condition, width in zip(vote.rule.conditions, vote.widths, strict=True):
        column, numeric, category = model.attributes[condition.attribute]
        if not numeric:
            atom = (column, row, Var() if category is None else category)
            literals.append(atom if condition.above == (category is not None) else (NOT, atom))
            continue
        if column not in numbers:
            numbers[column] = Var()
            literals.append((column, row, numbers[column]))
        if width:
            degrees.append(_degree(numbers[column], condition, width))
        else:
            test = ">" if condition.above else "=<"
            literals.append((test, numbers[column], simplest(condition.threshold)))
    return tuple(literals), degrees


def _degree(number: Var, condition: Condition, width: float) -> Term:
    """The logistic function, in a form that cannot overflow."""
    threshold = simplest(condition.threshold)
    excess = ("-", number, threshold) if condition.above else ("-", threshold, number)
    return ("/", ("+", 1, ("tanh", ("/", excess, simplest(width)))), 2)
