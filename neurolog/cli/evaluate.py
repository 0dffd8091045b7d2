"""`neurolog eval`."""

import click

from neurolog.cli.options import problem_options
from neurolog.cli.output import emit, emit_json, warn, warn_all
from neurolog.problem.settings import Value

_MAX_LISTED = 10


@click.command("eval")
@click.argument("program")
@click.argument("source", metavar="PROBLEM")
@problem_options
@click.option("--json", "as_json", is_flag=True, help="Print the counts as JSON.")
def evaluate(
    program: str, source: str, settings: dict[str, Value], target: str | None, as_json: bool
) -> int:
    """Score PROGRAM on the examples and background of PROBLEM."""
    from dataclasses import replace

    from neurolog.cli.scores import describe, describe_metrics, write_example
    from neurolog.errors import Notice
    from neurolog.evaluation.metrics import Metrics
    from neurolog.learners.program import Score
    from neurolog.learners.saving import consult_program
    from neurolog.problem.checks import suggest_predicate
    from neurolog.problem.loading import load_examples
    from neurolog.problem.tables.posing import defined_column
    from neurolog.problem.tables.reading import is_table_file, read_table
    from neurolog.syntax.listing import write_indicator
    from neurolog.syntax.writer import write_term

    if target is None and is_table_file(source):
        target = defined_column(program, read_table(source, settings)[0])
    problem = load_examples(source, target=target, settings=settings)
    engine = problem.background.fork()
    known = len(engine.notices)
    weighted = consult_program(engine, program)
    score = Score.on(engine, problem)
    warn_all((*problem.notices, *engine.notices[known:]))
    for missing in () if weighted else (p for p in problem.targets if not engine.clauses(p)):
        defined = (p for p in engine.predicates() if engine.clauses(p))
        message = f"{program} does not define {write_indicator(missing)}"
        warn(Notice(message, hint=suggest_predicate(missing, defined)))
    for verdict in score.mistakes:
        if error := verdict.error:
            warn(Notice(f"stuck: {error.message}", verdict.example.location, error.hint))
            break
    ranking, remark = {}, ""
    if weighted:
        scores = weighted.scores(replace(problem, background=engine))
        metrics = Metrics.of(problem.examples, scores)
        remark = f"% weighted rules: {describe_metrics(metrics)}\n"
        atoms = (write_term(example.atom) for example in problem.examples)
        listed = [{"example": a, "score": s} for a, s in zip(atoms, scores.tolist(), strict=True)]
        ranking = {"weighted": metrics._asdict() | {"scores": listed}}
    if as_json:
        emit_json(score.to_json() | ranking)
        return 0
    emit(remark + describe(score))
    for verdict in score.mistakes[:_MAX_LISTED]:
        emit(f"%   {'stuck' if verdict.error else 'wrong'}: {write_example(verdict)}\n")
    if len(score.mistakes) > _MAX_LISTED:
        emit(f"%   and {len(score.mistakes) - _MAX_LISTED} more\n")
    return 0
