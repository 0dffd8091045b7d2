"""The five data sets of Shindo et al. 2021, with the paper's method and its settings."""

from argparse import Namespace
from collections.abc import Iterator
from statistics import mean

from suites.learning import SUMMARY, baseline, gradient_alone, problems, summary, trials
from suites.measure import print_table
from suites.shindo import PAPER

COMMON = {"max_nesting": 1, "steps": 3000, "learning_rate": 0.01, "batch_fraction": 0.05}


def run(options: Namespace) -> None:
    header = ("task", "labels flipped", *SUMMARY, "gradient alone", "soft MSE", "ground atoms")
    print_table((*header, "authors' (paper)"), _rows(options))


def _rows(options: Namespace) -> Iterator[list[str]]:
    theirs = dict(zip(PAPER, baseline(options, "ground atoms (paper)"), strict=False))
    for task in problems(options, "data/shindo"):
        names = ("beam_size", "beam_steps", "slots", "inference_steps")
        settings = COMMON | dict(zip(names, PAPER[task.name], strict=True))
        flags = ["--method=structured", f"--test={task / 'test.pl'}"]
        flags += [f"--set={name}={value}" for name, value in settings.items()]
        noisy = [("10%", "train-noise10.pl")] if task.name in ("member", "subtree") else []
        for noise, file in [("0", "train.pl"), *noisy]:
            runs = trials(options, task / file, task / "test.pl", *flags)
            error = mean(run.result["test"]["soft_mse"] for run in runs)
            atoms = runs[0].result["statistics"]["ground_atoms"]
            row = [task.name, noise, *summary(runs), gradient_alone(runs), f"{error:.3f}"]
            yield [*row, f"{atoms:,}", theirs[task.name]]
