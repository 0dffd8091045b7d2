"""The method for tables."""

from neurolog.learners.method import Outcome, Run
from neurolog.learners.tabular.clauses import as_program, as_weighted
from neurolog.learners.tabular.model import fit_table
from neurolog.problem.problem import Problem
from neurolog.problem.tables.table import Table, row_index

METHODS = ("auto", "dnl")


def learn_table(problem: Problem, table: Table, run: Run) -> Outcome:
    rows = [row_index(example.atom[1]) for example in problem.examples if example.positive]
    model = fit_table(table, rows, problem.bias, problem.settings, run)
    return Outcome(
        as_program(model, table).clauses,
        "polish" if model.polished else "gradient",
        model.timed_out,
        model.convincing,
        weighted=as_weighted(model, table),
        losses=model.losses,
    )


def explain_failure(outcome: Outcome, table: Table) -> str:
    cause = "the columns lack what tells the classes apart, or there are too few rows"
    if outcome.timed_out:
        cause = "time ran out; try a larger --timeout"
    return (
        "no program was learned\n"
        f"  no rule predicts {table.labels.name} better than its commonest value does,"
        " beyond what chance would give\n"
        f"  likely cause: {cause}"
    )
