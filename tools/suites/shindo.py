"""The five data sets of Shindo et al. 2021, with the default method."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from suites.learning import SUMMARY, baseline, gradient_alone, problems, summary, trials
from suites.measure import print_table

# In the order of the columns of baselines.md: beam size, beam steps, slots, inference steps.
PAPER = {
    "member": (3, 3, 2, 4),
    "plus": (10, 5, 3, 8),
    "append": (10, 5, 3, 4),
    "delete": (10, 5, 2, 4),
    "subtree": (15, 3, 4, 4),
}


def run(options: Namespace) -> None:
    tasks = problems(options, "data/shindo")
    print_table(("task", *SUMMARY, "gradient alone", "authors' seconds"), _default(options, tasks))


def _default(options: Namespace, tasks: list[Path]) -> Iterator[list[str]]:
    theirs = dict(zip([*PAPER, "all"], baseline(options, "seconds"), strict=True))
    total = 0.0
    for task in tasks:
        runs = trials(options, task / "train.pl", task / "test.pl")
        total += median(run.run.seconds for run in runs)
        yield [task.name, *summary(runs), gradient_alone(runs), theirs[task.name]]
    yield ["all", "", "", "", f"{total:.1f}", "", "", theirs["all"]]
