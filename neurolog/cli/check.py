"""`neurolog check`."""

from typing import TYPE_CHECKING

import click

from neurolog.cli.options import problem_options
from neurolog.cli.output import counted, emit, warn_all
from neurolog.errors import NeurologError
from neurolog.problem.settings import Value

if TYPE_CHECKING:
    from neurolog.problem.problem import Problem


@click.command()
@click.argument("source", metavar="PROBLEM")
@problem_options
@click.option("--facts", is_flag=True, help="For a table, print its facts as Prolog instead.")
def check(source: str, settings: dict[str, Value], target: str | None, facts: bool) -> int:
    """List what is wrong with PROBLEM, and print its bias.

    The bias, whether declared or inferred, is printed as declarations to paste and edit.
    """
    from neurolog.problem.declarations import write_bias
    from neurolog.problem.loading import load_problem
    from neurolog.problem.tables.posing import write_facts

    problem = load_problem(source, target=target, settings=settings)
    warn_all(problem.notices)
    if facts:
        if problem.table is None:
            raise NeurologError(f"--facts is for tables, and {source} is not one")
        emit(write_facts(problem.table))
        return 0
    emit(f"% {_summary(problem)}\n{write_bias(problem)}")
    return 0


def _summary(problem: "Problem") -> str:
    faults = counted(len(problem.notices), "warning") if problem.notices else "no warnings"
    if table := problem.table:
        rows = counted(sum(example.positive for example in problem.examples), "row")
        columns = counted(len(table.attributes), "column")
        return f"{rows} in {len(table.classes)} classes, described by {columns}; {faults}"
    positives = sum(example.positive for example in problem.examples)
    negatives = counted(len(problem.examples) - positives, "negative example")
    origin = "declared" if problem.bias.declared else "inferred"
    return f"{positives:,} positive and {negatives}; {origin} modes; {faults}"
