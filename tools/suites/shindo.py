"""The five data sets of Shindo et al. 2021, with `auto` and with the paper's method."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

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
COMMON = {"max_nesting": 1, "steps": 3000, "learning_rate": 0.01, "batch_fraction": 0.05}


def run(options: Namespace) -> None:
    tasks = problems(options, "data/shindo")
    print_table(("task", *SUMMARY, "gradient alone", "authors' seconds"), _default(options, tasks))
    header = ("task", "labels flipped", *SUMMARY, "gradient alone", "soft MSE", "ground atoms")
    print_table((*header, "authors' (paper)"), _paper(options, tasks))


def _default(options: Namespace, tasks: list[Path]) -> Iterator[list[str]]:
    theirs = dict(zip([*PAPER, "all"], baseline(options, "seconds"), strict=True))
    total = 0.0
    for task in tasks:
        runs = trials(options, task / "train.pl", task / "test.pl")
        total += median(run.run.seconds for run in runs)
        yield [task.name, *summary(runs), gradient_alone(runs), theirs[task.name]]
    yield ["all", "", "", "", f"{total:.1f}", "", "", theirs["all"]]


def _paper(options: Namespace, tasks: list[Path]) -> Iterator[list[str]]:
    theirs = dict(zip(PAPER, baseline(options, "ground atoms (paper)"), strict=False))
    for task in tasks:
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
