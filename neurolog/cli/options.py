"""The options that several commands share."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, NamedTuple, TypeAlias

import click

from neurolog.learners.names import DEFAULT_TIMEOUT, DEVICES, METHODS
from neurolog.problem.settings import Value, check_settings

Command: TypeAlias = Callable[..., int]


class LearningOptions(NamedTuple):
    method: str
    seed: int
    timeout: float
    device: str
    settings: Mapping[str, Value]
    target: str | None


def problem_options(command: Command) -> Command:
    """`settings` and `target`, which change how a problem is read."""
    return _with_options(
        command,
        click.option("--set", "settings", multiple=True, callback=_settings, metavar="KEY=VALUE",
                     help="Change a setting; this wins over the file."),
        click.option("--target", metavar="NAME", help="Take only this predicate."),
    )  # fmt: skip


def learning_options(command: Command) -> Command:
    """The command gets these as one parameter, `options`."""

    @wraps(command)
    def bundled(**given: Any) -> int:
        options = LearningOptions(*map(given.pop, LearningOptions._fields))
        return command(options=options, **given)

    return _with_options(
        bundled,
        click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True),
        click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=0, metavar="N",
                     help="The same seed gives the same program."),
        click.option("--timeout", default=DEFAULT_TIMEOUT, callback=positive_seconds,
                     metavar="SECONDS", show_default=True,
                     help="Stop then, with the best program so far."),
        click.option("--device", type=click.Choice(DEVICES), default="auto", show_default=True),
        problem_options,
    )  # fmt: skip


def parallel_options(command: Command) -> Command:
    """`runs`, and `jobs` and `scheduler`, which say where runs and folds are done."""
    return _with_options(
        command,
        click.option("--runs", type=click.IntRange(1, 10_000), default=1, metavar="N",
                     help="Restart with N seeds in all, and keep the best fit."),
        click.option("--jobs", type=click.IntRange(min=1), default=1, metavar="N",
                     help="Do N runs at a time."),
        click.option("--scheduler", metavar="ADDRESS", callback=_address,
                     help="Do the runs on this Dask cluster."),
    )  # fmt: skip


def positive_seconds(context: click.Context, option: click.Parameter, given: float) -> float:
    if math.isnan(given) or given <= 0:
        raise click.BadParameter("it must be a number of seconds above 0")
    return given


def _with_options(command: Command, *options: Callable[[Command], Command]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


def _settings(
    context: click.Context, option: click.Parameter, given: list[str]
) -> dict[str, Value]:
    for setting in given:
        if "=" not in setting:
            raise click.BadParameter(f"{setting} is not KEY=VALUE")
    return check_settings(dict(setting.split("=", 1) for setting in given))


def _address(context: click.Context, option: click.Parameter, given: str | None) -> str | None:
    if given is not None and not given.strip():  # Dask would start a cluster of its own
        raise click.BadParameter("it must be the address of a scheduler")
    return given
