"""`neurolog check`."""

from typing import TYPE_CHECKING

import click

from neurolog.cli.learn import problem_options
from neurolog.cli.output import counted, emit, warn_all

if TYPE_CHECKING:
    from neurolog.problem.problem import Problem


@click.command()
@click.argument("source", metavar="PROBLEM")
@problem_options
def check(source: str, settings: dict[str, str], target: str | None) -> int:
    """List what is wrong with PROBLEM, and print its bias.

    The bias, whether declared or inferred, is printed as declarations to paste and edit.
    """
    from neurolog.problem.declarations import write_bias
    from neurolog.problem.loading import load_problem

    problem = load_problem(source, target=target, settings=settings)
    warn_all(problem.notices)
    emit(f"% {_summary(problem)}\n{write_bias(problem)}")
    return 0


def _summary(problem: "Problem") -> str:
    positives = sum(example.positive for example in problem.examples)
    negatives = counted(len(problem.examples) - positives, "negative example")
    origin = "declared" if problem.bias.declared else "inferred"
    faults = counted(len(problem.notices), "warning") if problem.notices else "no warnings"
    return f"{positives:,} positive and {negatives}; {origin} modes; {faults}"
