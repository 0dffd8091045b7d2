"""Recursion and predicate invention on Datalog tasks, with clean labels and with 10% flipped."""

from argparse import Namespace
from collections.abc import Iterator

from suites.learning import SUMMARY, Trial, problems, summary, trials
from suites.measure import print_table

TRAINING_FILES = {"Clean labels": "train.pl", "10% of labels flipped": "train-noise10.pl"}


def run(options: Namespace) -> None:
    for title, file in TRAINING_FILES.items():
        print(f"### {title}\n", flush=True)
        print_table(("task", *SUMMARY), _rows(options, file))


def _rows(options: Namespace, file: str) -> Iterator[list[str]]:
    every: list[Trial] = []
    for task in problems(options, "tasks/datalog"):
        if (task / file).exists():
            runs = trials(options, task / file, task / "test.pl")
            every += runs
            yield [task.name, *summary(runs)]
    if every:
        yield ["all", *summary(every)]
