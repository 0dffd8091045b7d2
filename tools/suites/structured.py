"""Relations on lists, numbers and trees: the generated tasks, with and without wrong labels."""

from argparse import Namespace
from collections.abc import Iterator

from suites.learning import SUMMARY, gradient_alone, problems, summary, trials
from suites.measure import print_table


def run(options: Namespace) -> None:
    print_table(("task", "labels flipped", *SUMMARY, "gradient alone"), _rows(options))


def _rows(options: Namespace) -> Iterator[list[str]]:
    for noise, file in (("0", "train"), ("10%", "train-noise10"), ("20%", "train-noise20")):
        for task in problems(options, "tasks/structured"):
            runs = trials(options, task / f"{file}.pl", task / "test.pl")
            yield [task.name, noise, *summary(runs), gradient_alone(runs)]
