"""Rules and networks learned together on MNIST: a relation, hidden formulas, and a sum of lists."""

import json
import statistics
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from suites.measure import measure, print_table

SCRIPTS = Path(__file__).resolve().parents[2] / "programs" / "perception"

FORMULAS = ("x + y", "x * y", "x * y + x", "x * x - y", "(x + y) * y", "x + x - y", "x * (x - y)")
EXPERIMENTS = {
    "less than": ["less.py"],
    **{f"formula {formula}": ["formula.py", "--formula", formula] for formula in FORMULAS},
    "sum of a list": ["total.py"],
}


def rows(options: Namespace) -> Iterator[list[str]]:
    for name, (script, *more) in EXPERIMENTS.items():
        if options.only not in name:
            continue
        arguments = [options.shared / "data" / "mnist", *more, "--seeds", *range(options.seeds)]
        run = measure([sys.executable, SCRIPTS / script, *arguments])
        if run.status:
            raise SystemExit(f"{name} failed:\n{run.stderr}")
        results = [json.loads(line) for line in run.stdout.splitlines()]
        figures = {figure: [result[figure] for result in results] for figure in results[0]}
        long_lists = figures.get("lists_of_20")
        yield [
            name,
            f"{sum(figures['program'])} of {len(results)}",
            f"{statistics.mean(figures['digits']):.3f}",
            f"{min(figures['digits']):.3f}",
            f"{statistics.mean(long_lists):.3f}" if long_lists else "",
            f"{statistics.mean(figures['seconds']):.0f}",
        ]


def run(options: Namespace) -> None:
    header = ["task", "right program", "test digits", "least", "lists of 20", "CPU s to learn"]
    print_table(header, rows(options))
