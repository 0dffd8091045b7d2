"""Cross-validation on relational data, each set on the folds that it comes with."""

import json
import sys
from argparse import Namespace

from suites.measure import measure, print_table

CASES = {
    "mutagenesis": ("aleph/mutagenesis",),
    "imdb": ("relational/imdb",),
    "uwcse, all negatives": ("relational/uwcse",),
    "uwcse, two negatives a positive": ("relational/uwcse", "--set", "negative_ratio=2"),
    "cora, samebib": ("relational/cora", "--target", "samebib"),
}
MEASURES = ("aupr", "auroc", "accuracy", "crisp_accuracy")


def run(options: Namespace) -> None:
    header = ("data", "folds", "AUPR", "AUROC", "accuracy", "plain accuracy", "cut short")
    rows = (_row(options, name) for name in CASES if options.only in name)
    print_table((*header, "seconds", "CPU seconds", "MB"), rows)


def _row(options: Namespace, name: str) -> list[object]:
    folder, *flags = CASES[name]
    source = options.shared / "data" / folder
    done = measure([sys.executable, "-m", "neurolog", "crossval", source, *flags, "--json"])
    if not done.stdout:
        sys.exit(done.stderr)
    result = json.loads(done.stdout)
    return [
        name,
        len(result["folds"]),
        *(f"{result[key]:.3f} ± {result['spread'][key]:.3f}" for key in MEASURES),
        sum(fold["timed_out"] for fold in result["folds"]),
        f"{done.seconds:.0f}",
        f"{done.cpu_seconds:.0f}",
        f"{done.megabytes:.0f}",
    ]
