"""Recursive programs that mix function symbols with background predicates."""

from argparse import Namespace

from suites.learning import SUMMARY, problems, summary, trials
from suites.measure import print_table


def run(options: Namespace) -> None:
    rows = (
        [task.name, *summary(trials(options, task / "train.pl", task / "test.pl"))]
        for task in problems(options, "tasks/algorithms")
    )
    print_table(("task", *SUMMARY), rows)
