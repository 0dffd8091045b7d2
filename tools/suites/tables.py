"""Classification of tables by five-fold cross-validation, and the DREAM4 gene networks."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

from suites.measure import Run, measure, print_table

TABLES = ("wine", "sonar")
DREAM4 = Path(__file__).resolve().parents[2] / "programs" / "dream4.py"


def run(options: Namespace) -> None:
    header = ("table", "accuracy", "range over seeds", "crisp accuracy", "size", "CPU s", "MB")
    print_table(header, _rows(options))
    if options.only in "dream4":
        done = _checked(DREAM4, options.shared / "data" / "tables" / "dream4")
        print(f"{done.stdout}\n{done.cpu_seconds:.0f} CPU s, {done.megabytes:.0f} MB\n")


def _rows(options: Namespace) -> Iterator[list[str]]:
    """Each seed deals other folds."""
    for name in (name for name in TABLES if options.only in name):
        path = options.shared / "data" / "tables" / f"{name}.csv"
        command = ("-m", "neurolog", "crossval", path, "--folds", 5, "--json", "--seed")
        runs = [_checked(*command, seed) for seed in range(options.seeds)]
        results = [json.loads(done.stdout) for done in runs]
        accuracies = [result["accuracy"] for result in results]
        yield [
            name,
            f"{mean(accuracies):.3f}",
            f"{min(accuracies):.3f} to {max(accuracies):.3f}",
            f"{mean(result['crisp_accuracy'] for result in results):.3f}",
            f"{median(fold['size'] for result in results for fold in result['folds']):g}",
            f"{median(done.cpu_seconds for done in runs):.1f}",
            f"{max(done.megabytes for done in runs):.0f}",
        ]


def _checked(*arguments: object) -> Run:
    done = measure([sys.executable, *arguments])
    if done.status:
        sys.exit(done.stderr)
    return done
