"""Test error against the share of wrong labels, as a table and as docs/noise.svg."""

import random
import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import mean

from suites.learning import problems, trial
from suites.measure import print_table

PERCENTAGES = (0, 10, 20, 30, 40, 50)
FAMILIES = ("structured", "datalog")
PLOT = Path(__file__).resolve().parents[2] / "docs" / "noise.svg"
OTHER_LABEL = {"pos(": "neg(", "neg(": "pos("}


def run(options: Namespace) -> None:
    errors = {
        family: {
            task.name: [_error(options, task, percent) for percent in PERCENTAGES]
            for task in problems(options, f"tasks/{family}")
        }
        for family in FAMILIES
    }
    curves = [curve for tasks in errors.values() for curve in tasks.items()]
    curves += [(f"mean, {family}", _means(tasks)) for family, tasks in errors.items() if tasks]
    rows = ([name, *(f"{error:.2f}" for error in curve)] for name, curve in curves)
    print_table(("task", *(f"{percent}%" for percent in PERCENTAGES)), rows)
    _plot(errors)


def _means(tasks: dict[str, list[float]]) -> list[float]:
    return [mean(column) for column in zip(*tasks.values(), strict=True)]


def _error(options: Namespace, task: Path, percent: int) -> float:
    """The mean over both labels, so that learning nothing scores 0.5 however rare positives are."""
    errors = []
    for seed in range(options.seeds):
        with tempfile.TemporaryDirectory() as scratch:
            train = Path(scratch, "train.pl")
            train.write_text(_flipped(task / "train.pl", percent, seed), encoding="utf-8")
            done = trial(options, train, task / "test.pl", "--seed", seed)
        # With no program, the judge would call a built-in that has the target's name.
        counts = done.judged if done.result["program"] else {"tp": 0, "fn": 1, "tn": 1, "fp": 0}
        recall = counts["tp"] / max(1, counts["tp"] + counts["fn"])
        errors.append(1 - (recall + counts["tn"] / max(1, counts["tn"] + counts["fp"])) / 2)
    return mean(errors)


def _flipped(path: Path, percent: int, seed: int) -> str:
    lines = path.read_text(encoding="utf-8").splitlines()
    examples = [at for at, line in enumerate(lines) if line[:4] in OTHER_LABEL]
    for at in random.Random(seed).sample(examples, len(examples) * percent // 100):
        lines[at] = OTHER_LABEL[lines[at][:4]] + lines[at][4:]
    return "\n".join(lines) + "\n"


def _plot(errors: dict[str, dict[str, list[float]]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3), layout="constrained")
    for axes, (family, tasks) in zip(
        figure.subplots(1, 2, sharey=True), errors.items(), strict=True
    ):
        for at, curve in enumerate(tasks.values()):
            axes.plot(PERCENTAGES, curve, color="0.75", lw=0.8, label=None if at else "each task")
        axes.set(title=f"{family} tasks", xlabel="labels flipped, %", ylabel="balanced test error")
        if tasks:
            axes.plot(PERCENTAGES, _means(tasks), color="C0", marker="o", lw=2, label="mean")
            axes.legend(fontsize="small")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "noise"}):
        figure.savefig(PLOT, metadata={"Date": None})
