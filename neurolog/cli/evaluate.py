"""`neurolog eval`."""

import click

from neurolog.cli.output import emit, emit_json, warn, warn_all

_MAX_LISTED = 10


@click.command("eval")
@click.argument("program")
@click.argument("source", metavar="PROBLEM")
@click.option("--json", "as_json", is_flag=True, help="Print the counts as JSON.")
def evaluate(program: str, source: str, as_json: bool) -> int:
    """Score PROGRAM on the examples and background of PROBLEM."""
    from neurolog.cli.scores import describe, write_example
    from neurolog.errors import Notice
    from neurolog.learners.program import Score, verdicts
    from neurolog.problem.loading import load_examples

    problem = load_examples(source)
    engine = problem.background.fork()
    known = len(engine.notices)
    engine.consult(program)
    score = Score.of(list(verdicts(engine, problem, problem.examples)))
    warn_all((*problem.notices, *engine.notices[known:]))
    for verdict in score.mistakes:
        if error := verdict.error:
            warn(Notice(f"stuck: {error.message}", verdict.example.location, error.hint))
            break
    if as_json:
        emit_json(score.to_json())
        return 0
    emit(describe(score))
    for verdict in score.mistakes[:_MAX_LISTED]:
        emit(f"%   {'stuck' if verdict.error else 'wrong'}: {write_example(verdict)}\n")
    if len(score.mistakes) > _MAX_LISTED:
        emit(f"%   and {len(score.mistakes) - _MAX_LISTED} more\n")
    return 0
