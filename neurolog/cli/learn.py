"""`neurolog learn`."""

import math
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

from neurolog.budget import Budget, OutOfTime
from neurolog.cli.output import NO_RESULT, emit, emit_json, progress, warn, warn_all
from neurolog.errors import NeurologError
from neurolog.learners.names import DEFAULT_TIMEOUT, DEVICES, METHODS

if TYPE_CHECKING:
    from neurolog.learners.learning import Learned
    from neurolog.learners.program import Score
    from neurolog.problem.problem import Problem


def _settings(context: click.Context, option: click.Parameter, given: list[str]) -> dict[str, str]:
    for setting in given:
        if "=" not in setting:
            raise click.BadParameter(f"{setting} is not KEY=VALUE")
    return dict(setting.split("=", 1) for setting in given)


def positive_seconds(context: click.Context, option: click.Parameter, given: float) -> float:
    if math.isnan(given) or given <= 0:
        raise click.BadParameter("it must be a number of seconds above 0")
    return given


def problem_options(command: Callable[..., int]) -> Callable[..., int]:
    """The options that change how a problem is read."""
    command = click.option("--target", metavar="NAME", help="Take only this predicate.")(command)
    return click.option(
        "--set",
        "settings",
        multiple=True,
        callback=_settings,
        metavar="KEY=VALUE",
        help="Change a setting; this wins over the file.",
    )(command)


def learning_options(command: Callable[..., int]) -> Callable[..., int]:
    """The options of every command that learns."""
    options: list[Callable[[Any], Any]] = [
        click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True),
        click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=0, metavar="N",
                     help="The same seed gives the same program."),
        click.option("--timeout", default=DEFAULT_TIMEOUT, callback=positive_seconds,
                     metavar="SECONDS", show_default=True,
                     help="Stop then, with the best program so far."),
        click.option("--device", type=click.Choice(DEVICES), default="auto", show_default=True),
        problem_options,
    ]  # fmt: skip
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@click.argument("source", metavar="PROBLEM")
@learning_options
@click.option("--test", metavar="PROBLEM", help="Also score the program on these examples.")
@click.option("-o", "--output", metavar="FILE", help="Also write the program to this file.")
@click.option("--weighted", metavar="FILE", help="Write weighted rules to this file.")
@click.option("--report", metavar="FILE.html", help="Write a page about the run to this file.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def learn(
    source: str,
    method: str,
    seed: int,
    timeout: float,
    device: str,
    settings: dict[str, str],
    target: str | None,
    test: str | None,
    output: str | None,
    weighted: str | None,
    report: str | None,
    as_json: bool,
) -> int:
    """Learn a program from the examples in PROBLEM."""
    started = time.monotonic()
    with progress() as on_progress:
        budget = Budget(timeout, on_progress)
        from dataclasses import replace

        from neurolog.cli.scores import program_with_scores
        from neurolog.learners.learning import learn_problem
        from neurolog.learners.method import Run
        from neurolog.learners.program import before_scoring, for_scoring
        from neurolog.problem.loading import load_examples, load_problem
        from neurolog.syntax.source import write_file

        problem = load_problem(source, target=target, settings=settings, budget=budget)
        held_out = load_examples(test, problem, budget=budget) if test else _own_test(problem)
        outputs = {"-o": output, "--weighted": weighted, "--report": report}
        _check_outputs(outputs, [source, *([test] if test else [])])
        warn_all(problem.notices + (held_out.notices if held_out else ()))
        run = Run(before_scoring(held_out, budget) if held_out else budget, seed, device)
        with stop_on_interrupt(budget):
            learned = learn_problem(problem, method, run)
            test_score = learned.program.score(for_scoring(held_out, budget)) if held_out else None
        weighing = None
        if not learned.failure and (weighted or (learned.train.mistakes and not budget.expired)):
            from neurolog.cli.weights import Weighing

            # Weights that nobody asked for are given up when time runs out.
            limit = Budget() if weighted else budget
            timed = replace(learned, problem=for_scoring(problem, limit))
            timed_test = for_scoring(held_out, limit) if held_out else None
            with suppress(OutOfTime), stop_on_interrupt(budget):
                weighing = Weighing.of(timed, run, timed_test, test_score, saved=bool(weighted))
    warn_all(learned.notices)
    remarks = weighing.comments(saved=bool(weighted)) if weighing else ""
    text = program_with_scores(learned, test_score, remarks)
    if as_json:
        weights = weighing.to_json() if weighing else {"confidences": None, "weighted": None}
        emit_json(
            _as_json(learned, held_out, test_score)
            | weights
            | {"seconds": time.monotonic() - started}
        )
    if learned.failure:
        warn(f"{problem.name}: {learned.failure}")
    elif not as_json:
        emit(text)
    if output and not learned.failure:
        write_file(output, text)
    if weighted and weighing:
        from neurolog.learners.saving import write_weighted

        write_file(weighted, write_weighted(weighing.program))
    if report:
        from neurolog.evaluation.report.page import report_page

        tested = (held_out, test_score) if held_out and test_score else None
        write_file(
            report, report_page(learned, run, weighing.program if weighing else None, tested)
        )
    return NO_RESULT if learned.failure else 0


def _own_test(problem: "Problem") -> "Problem | None":
    from dataclasses import replace
    from pathlib import Path

    from neurolog.problem.boostsrl import own_test_folder
    from neurolog.problem.loading import load_examples

    if os.path.isdir(problem.name) and (folder := own_test_folder(Path(problem.name))):
        return load_examples(folder, like=problem)
    return replace(problem, examples=problem.held_out) if problem.held_out else None


def _check_outputs(outputs: dict[str, str | None], inputs: list[str]) -> None:
    """`outputs` gives each option's file, if it has one."""
    options: dict[str, str] = {}
    for option, path in outputs.items():
        if path == "":
            raise NeurologError(f"{option} needs a file name")
        if path:
            _check_output(option, path, inputs)
            if (other := options.setdefault(os.path.realpath(path), option)) != option:
                raise NeurologError(f"{other} and {option} both name {path}")


def _check_output(option: str, output: str, inputs: list[str]) -> None:
    """Refuse now what would otherwise fail, or destroy an input, after a long run."""
    if os.path.isdir(output):
        raise NeurologError(f"cannot write {output}: it is a folder")
    if not os.path.isdir(os.path.dirname(output) or "."):
        raise NeurologError(f"cannot write {output}: its folder does not exist")
    folder = os.path.dirname(os.path.realpath(output))
    if not os.access(output if os.path.exists(output) else folder, os.W_OK):
        raise NeurologError(f"cannot write {output}: permission denied")
    existing = filter(os.path.exists, inputs) if os.path.exists(output) else ()
    if any(os.path.samefile(output, path) for path in existing):
        raise NeurologError(f"{output} is an input", hint=f"give {option} another file name")


@contextmanager
def stop_on_interrupt(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the search with the best program so far; a second one quits."""

    def stop(*_: object) -> None:
        budget.stop()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _as_json(learned: "Learned", test: "Problem | None", score: "Score | None") -> dict[str, Any]:
    from neurolog.cli.scores import suspects, write_example

    soft_error = learned.soft_error(test) if test else None
    soft = {} if soft_error is None else {"soft_mse": soft_error}
    return {
        "program": "" if learned.failure else str(learned.program),
        "size": 0 if learned.failure else learned.program.size,
        "train": learned.train.to_json(),
        "test": score.to_json() | soft if score else None,
        "mislabelled": [write_example(verdict) for verdict in suspects(learned)],
        "failure": learned.failure,
        "method": learned.method,
        "decided_by": learned.outcome.decided_by,
        "statistics": dict(learned.outcome.statistics),
        "timed_out": learned.outcome.timed_out or bool(score and score.unchecked),
    }
