"""Aleph's problems as they are published, and cross-validation on the folds that they bring."""

import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev

from suites.learning import COUNTS, Trial, problems, trial
from suites.measure import print_table

FLAGS = ("--timeout", 30)


def run(options: Namespace) -> None:
    folders = problems(options, "data/aleph")
    header = ("problem", "training accuracy", "counts as judged", "size", "seconds", "MB")
    print_table(header, (_whole(options, folder) for folder in folders))
    header = ("problem", "folds", "held-out accuracy", "spread", "mean size", "CPU seconds in all")
    with_folds = (folder for folder in folders if (folder / "folds").is_dir())
    print_table(header, (_cross_validated(options, folder) for folder in with_folds))


def _whole(options: Namespace, folder: Path) -> list[object]:
    stem = folder / folder.name
    ours = trial(options, stem, stem, *FLAGS)
    agrees = all(ours.result["train"][count] == ours.judged[count] for count in COUNTS)
    return [
        folder.name,
        f"{ours.judged['accuracy']:.3f}",
        "yes" if agrees else "no",
        ours.result["size"],
        f"{ours.run.seconds:.1f}",
        f"{ours.run.megabytes:.0f}",
    ]


def _cross_validated(options: Namespace, folder: Path) -> list[object]:
    folds = list(_folds(options, folder))
    accuracies = [fold.judged["accuracy"] for fold in folds]
    return [
        folder.name,
        len(folds),
        f"{mean(accuracies):.3f}",
        f"{stdev(accuracies):.3f}",
        f"{mean(fold.result['size'] for fold in folds):.1f}",
        f"{sum(fold.run.cpu_seconds for fold in folds):.1f}",
    ]


def _folds(options: Namespace, folder: Path) -> Iterator[Trial]:
    """Each fold is a process of its own. The judge gets a copy that holds the fold's test set."""
    with tempfile.TemporaryDirectory() as scratch:
        for file in filter(Path.is_file, folder.iterdir()):
            shutil.copyfile(file, Path(scratch, file.name))
        stem = Path(scratch, folder.name)
        for train in sorted((folder / "folds").glob("train*.f")):
            test = train.with_name(train.name.replace("train", "test"))
            for suffix in (".f", ".n"):
                shutil.copyfile(test.with_suffix(suffix), stem.with_suffix(suffix))
            yield trial(options, train, stem, *FLAGS)
