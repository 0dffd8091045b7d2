"""Popper's published problems, beside its own results."""

import shutil
import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import geometric_mean, mean

from suites.learning import Trial, baseline, problems, trial
from suites.measure import print_table

FLAGS = ("--timeout", 30)
HELD_OUT = 5  # every fifth example


def run(options: Namespace) -> None:
    folders = problems(options, "data/popper")
    clean = [folder for folder in folders if not folder.name.startswith("noisy-")]
    for plain in (True, False):
        if kind := [folder for folder in clean if _is_plain(folder) == plain]:
            _noise_free(options, kind)
    if noisy := [folder for folder in folders if folder not in clean]:
        _noisy(options, noisy)


def _is_plain(folder: Path) -> bool:
    """Whether it needs neither recursion nor invention."""
    lines = (folder / "bias.pl").read_text(encoding="utf-8").splitlines()
    return not any(line.startswith(("enable_recursion", "enable_pi")) for line in lines)


def _noise_free(options: Namespace, folders: list[Path]) -> None:
    rows, ratios = [], []
    for folder in folders:
        ours = trial(options, folder, folder, *FLAGS)
        whole, best_at, size, _ = baseline(options, folder.name)
        seconds, our_size = ours.run.seconds, ours.result["size"]
        times = float(whole.split()[0]), float(best_at)
        ratios.append((max(our_size, 1) / int(size), seconds / times[0], seconds / times[1]))
        verdicts = _yes(ours.exact), _yes(ours.agrees_with_judge)
        cost = f"{seconds:.2f}", whole, best_at, f"{ours.run.megabytes:.0f}"
        rows.append((folder.name, *verdicts, our_size, size, *cost))
    sizes = "size", "Popper's"
    costs = "seconds", "Popper's", "its best at", "MB"
    print_table(("problem", "exact", "counts as judged", *sizes, *costs), rows)
    size, whole, best_at = (geometric_mean(column) for column in zip(*ratios, strict=True))
    print(
        f"Against Popper, in geometric mean: {size:.2f} of its size, {whole:.3f} of its whole"
        f" time, and {best_at:.3f} of its time to the best program.\n"
    )


def _noisy(options: Namespace, folders: list[Path]) -> None:
    rows, accuracies = [], []
    for folder in folders:
        ours = _held_out(options, folder)
        size, accuracy = baseline(options, folder.name)
        accuracies.append((ours.judged["accuracy"], float(accuracy)))
        scores = f"{ours.judged['accuracy']:.3f}", accuracy, _yes(ours.agrees_with_judge)
        rows.append((folder.name, *scores, ours.result["size"], size, f"{ours.run.seconds:.1f}"))
    means = (f"{mean(column):.3f}" for column in zip(*accuracies, strict=True))
    scores = "held-out accuracy", "Popper's", "counts as judged"
    header = ("problem", *scores, "size", "Popper's", "seconds")
    print_table(header, [*rows, ("mean", *means, "", "", "", "")])


def _held_out(options: Namespace, folder: Path) -> Trial:
    lines = (folder / "exs.pl").read_text(encoding="utf-8").splitlines()
    examples = [line for line in lines if line.startswith(("pos(", "neg("))]
    test = examples[HELD_OUT - 1 :: HELD_OUT]
    del examples[HELD_OUT - 1 :: HELD_OUT]
    with tempfile.TemporaryDirectory() as scratch:
        parts = Path(scratch, "train"), Path(scratch, "test")
        for part, own in zip(parts, (examples, test), strict=True):
            part.mkdir()
            for name in ("bk.pl", "bias.pl"):
                shutil.copyfile(folder / name, part / name)
            (part / "exs.pl").write_text("\n".join(own) + "\n", encoding="utf-8")
        return trial(options, *parts, "--test", parts[1], *FLAGS)


def _yes(value: bool) -> str:
    return "yes" if value else "no"
