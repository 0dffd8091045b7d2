"""`neurolog crossval`."""

import os
import time
from typing import TYPE_CHECKING

import click

from neurolog.cli.learn import learning_options
from neurolog.cli.output import NO_RESULT, counted, emit, emit_json, progress, warn, warn_all

if TYPE_CHECKING:
    from neurolog.evaluation.crossval import Validation

_TITLES = ("accuracy", "AUPR", "AUROC", "plain accuracy")


def _address(context: click.Context, option: click.Parameter, given: str | None) -> str | None:
    if given is not None and not given.strip():  # Dask would start a cluster of its own
        raise click.BadParameter("it must be the address of a scheduler")
    return given


@click.command()
@click.argument("source", metavar="PROBLEM")
@click.option("--folds", type=click.IntRange(min=2), metavar="K",
              help="Make K stratified folds.  [default: the data set's own, or 5]")  # fmt: skip
@click.option("--jobs", type=click.IntRange(min=1), default=1, metavar="N",
              help="Run N folds at a time.")  # fmt: skip
@click.option("--scheduler", metavar="ADDRESS", callback=_address,
              help="Run the folds on this Dask cluster.")  # fmt: skip
@learning_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def crossval(
    source: str,
    folds: int | None,
    jobs: int,
    scheduler: str | None,
    method: str,
    seed: int,
    timeout: float,
    device: str,
    settings: dict[str, str],
    target: str | None,
    as_json: bool,
) -> int:
    """Measure how well rules learned from PROBLEM predict. The timeout is for each fold."""
    started = time.monotonic()
    with progress() as on_progress:
        from neurolog.evaluation.crossval import Learner, cross_validate
        from neurolog.evaluation.folds import DataSet
        from neurolog.evaluation.workers import Workers
        from neurolog.problem.settings import check_settings

        workers = Workers(jobs, scheduler)
        path = os.path.abspath(source) if scheduler else source  # a cluster has its own folder
        data = DataSet(path, target, check_settings(settings), folds, seed)
        learner = Learner(method, seed, timeout, device)
        validation = cross_validate(data, learner, workers, on_progress)
    warn_all(validation.notices)
    if as_json:
        emit_json(validation.to_json() | {"method": method, "seconds": time.monotonic() - started})
    else:
        emit(_table(validation))
    if all(fold.failure for fold in validation.folds):
        warn(f"{source}: no fold gave a program; in the first, {validation.folds[0].failure}")
        return NO_RESULT
    return 0


def _table(validation: "Validation") -> str:
    from neurolog.evaluation.crossval import MEASURES

    def line(name: object, values: list[float | None], remark: str = "") -> str:
        cells = ("-" if value is None else f"{value:.3f}" for value in values)
        aligned = (f"{cell:>{max(5, len(t))}}" for cell, t in zip(cells, _TITLES, strict=True))
        return "  ".join([f"{name:<6}", *aligned, remark]).rstrip() + "\n"

    origin = "that come with the data" if validation.supplied else "stratified by label"
    text = f"{counted(len(validation.folds), 'fold')}, {origin}\n"
    text += "  ".join(["fold  ", *(f"{title:>5}" for title in _TITLES)]) + "\n"
    for number, fold in enumerate(validation.folds, 1):
        remarks = ["no program"] * bool(fold.failure) + ["cut short by --timeout"] * fold.timed_out
        text += line(number, [getattr(fold, name) for name in MEASURES], ", ".join(remarks))
    text += line("mean", [validation.mean(name) for name in MEASURES])
    return text + line("spread", [validation.spread(name) for name in MEASURES])
