"""Runs `neurolog learn` as a user would, and has SWI-Prolog judge the program."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from suites.measure import Run, measure, measure_warm

COUNTS = ("tp", "fn", "tn", "fp", "stuck")


class Trial(NamedTuple):
    run: Run
    result: dict[str, Any]  # what `learn --json` printed
    judged: dict[str, float]

    @property
    def exact(self) -> bool:
        return self.judged["accuracy"] == 1

    @property
    def agrees_with_judge(self) -> bool:
        """On the examples of `--test` if there are any, and else on the training examples."""
        own = self.result["test"] or self.result["train"]
        return all(own[count] == self.judged[count] for count in COUNTS)


def trial(options: Namespace, train: Path, test: Path, *flags: object) -> Trial:
    command = ["learn", train, "--json", *flags]
    run = (
        measure_warm(command)
        if options.warm
        else measure([sys.executable, "-m", "neurolog", *command])
    )
    if run.status not in (0, 1) or not run.stdout:
        sys.exit(f"learning {train} failed:\n{run.stderr}")
    result = json.loads(run.stdout)
    return Trial(run, result, judge(options, result["program"], test))


def trials(options: Namespace, train: Path, test: Path, *flags: object) -> list[Trial]:
    return [trial(options, train, test, "--seed", seed, *flags) for seed in range(options.seeds)]


def judge(options: Namespace, program: str, problem: Path) -> dict[str, float]:
    with tempfile.NamedTemporaryFile("w", suffix=".pl", encoding="utf-8") as file:
        file.write(program)
        file.flush()
        command = [sys.executable, options.shared / "tools" / "judge", file.name, problem]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def problems(options: Namespace, folder: str) -> list[Path]:
    found = sorted((options.shared / folder).iterdir())
    wanted = options.only.split(",")
    return [path for path in found if path.is_dir() and any(part in path.name for part in wanted)]


SUMMARY = ("exact", "accuracy", "size", "seconds", "MB")


def summary(runs: Sequence[Trial]) -> list[str]:
    """Mean accuracy, median size and time, and the largest peak memory."""
    return [
        f"{sum(run.exact for run in runs)}/{len(runs)}",
        f"{mean(run.judged['accuracy'] for run in runs):.3f}",
        f"{median(run.result['size'] for run in runs):g}",
        f"{median(run.run.seconds for run in runs):.1f}",
        f"{max(run.run.megabytes for run in runs):.0f}",
    ]


def baseline(options: Namespace, first_cell: str) -> list[str]:
    """The other cells of the row of baselines.md that begins so, or none."""
    for line in (options.shared / "baselines.md").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if line.startswith("|") and cells[0] == first_cell:
            return cells[1:]
    return []


def gradient_alone(runs: Sequence[Trial]) -> str:
    """How often gradient descent chose an exact program that polish then left as it was."""
    alone = sum(run.exact and run.result["decided_by"] == "gradient" for run in runs)
    return f"{alone}/{len(runs)}"
