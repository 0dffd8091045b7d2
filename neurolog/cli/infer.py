"""`neurolog infer`."""

from collections.abc import Mapping

import click

from neurolog.cli.options import positive_seconds
from neurolog.cli.output import NO_RESULT, emit, emit_aside, emit_json, progress, warn, warn_all


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--timeout", default=60.0, callback=positive_seconds, metavar="SECONDS",
              show_default=True, help="Give up then.")  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print the probabilities as JSON.")
def infer(files: tuple[str, ...], timeout: float, as_json: bool) -> int:
    """Give the exact probability of each query of a ProbLog program."""
    from neurolog.budget import Budget
    from neurolog.probabilistic import inference
    from neurolog.probabilistic.program import Program

    with progress() as report:
        budget = Budget(timeout, report)
        program = Program.load(files, emit_aside, timeout)
        try:
            probabilities = inference.infer(program, budget)
        finally:
            warn_all(program.engine.notices)
    if as_json:
        emit_json({"probabilities": probabilities})
    else:
        emit(describe_probabilities(probabilities))
    if not probabilities:
        warn("neurolog: the program has no queries\n  add one, such as query(wet(grass)).")
    return 0 if probabilities else NO_RESULT


def describe_probabilities(probabilities: Mapping[str, float]) -> str:
    width = min(60, max(map(len, probabilities), default=0))
    return "".join(f"{query:{width}}  {p:.10g}\n" for query, p in probabilities.items())
