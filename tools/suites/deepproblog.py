"""DeepProbLog's nine experiments, and Model's speed beside the bare network's."""

import json
import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from suites.measure import measure, print_table

SCRIPTS = Path(__file__).resolve().parents[2] / "programs" / "deepproblog"

EXPERIMENTS = {
    "T1, 30,000 pairs": "t1_addition mnist",
    "T1, 3,000 pairs": "t1_addition mnist --pairs 3000 --epochs 8",
    "T1, 300 pairs": "t1_addition mnist --pairs 300 --epochs 30 --batch 16",
    "T2, 2 digits": "t2_multidigit mnist",
    "T2, 4 digits": "t2_multidigit mnist --digits 4 --batch 8",
    "T2, 15 digits": "t2_multidigit mnist --digits 15 --batch 4",
    "T3": "t3_images_only mnist",
    "T4": "t4_noise mnist",
    "T5": "t5_forth_addition deepproblog/add",
    "T6": "t6_forth_sort deepproblog/sort",
    "T7": "t7_word_problems deepproblog/wap",
    "T8": "t8_coins deepproblog/coins",
    "T9": "t9_poker deepproblog/poker",
}

TURNS = 10


def accuracy_rows(options: Namespace) -> Iterator[list[str]]:
    for name, line in EXPERIMENTS.items():
        if options.only not in name:
            continue
        script, data, *more = line.split()
        folder = options.shared / "data" / data
        seeds = ["--seeds", *range(options.seeds)]
        run = measure([sys.executable, SCRIPTS / f"{script}.py", folder, *more, *seeds])
        if run.status:
            raise SystemExit(f"{name} failed:\n{run.stderr}")
        results = [json.loads(result) for result in run.stdout.splitlines()]
        for figure in list(results[0])[1:]:
            values = [result[figure] for result in results]
            summary = statistics.mean(values), min(values), max(values)
            yield [name, figure, *(f"{value:.4f}" for value in summary), f"{run.cpu_seconds:.0f}"]


def cpu_seconds(work: Callable[..., object], *arguments: object) -> float:
    started = time.process_time()
    work(*arguments)
    return time.process_time() - started


def time_training(data: Path, digits: int, batch: int, steps: int) -> dict[str, float]:
    """Model and the bare network take turns on the same images, so that both meet the same load."""
    sys.path.insert(0, str(SCRIPTS))
    import torch
    from experiment import digit_network, mnist

    import neurolog

    torch.set_num_threads(1)
    images, labels = mnist(data, "train")
    program = "t1_addition.pl" if digits == 1 else "t2_multidigit.pl"
    model, bare = neurolog.Model(SCRIPTS / program, {"digit_net": digit_network()}), digit_network()
    optimiser = torch.optim.Adam(bare.parameters(), fused=True)

    def numbers(places: torch.Tensor) -> dict[str, object]:
        sides = (images[side[0]] if digits == 1 else list(images[side]) for side in places)
        return dict(zip("AB", sides, strict=True))

    def prepare() -> None:
        sums = range(2 * 10**digits - 1)
        model("addition(A, B, Sum)", **numbers(torch.zeros(2, digits, len(sums)).long()), Sum=sums)

    def train_model(places: torch.Tensor) -> None:
        sums = (labels[places] * 10 ** torch.arange(digits).flip(0)[:, None]).sum(dim=(0, 1))
        model.fit("addition(A, B, Sum)", **numbers(places), Sum=sums, batch_size=batch)

    def train_bare(places: torch.Tensor) -> None:
        for part in places.flatten().split(2 * digits * batch):
            optimiser.zero_grad()
            torch.nn.functional.nll_loss(bare(images[part]).log(), labels[part]).backward()
            optimiser.step()

    prepare()
    ready = time.process_time()
    turns = torch.arange(TURNS * 2 * digits * batch * steps).view(TURNS, 2, digits, -1)
    times = [(cpu_seconds(train_model, turn), cpu_seconds(train_bare, turn)) for turn in turns]
    ours, theirs = map(sum, zip(*times, strict=True))
    return {"rate": TURNS * batch * steps / ours, "ratio": ours / theirs, "ready": ready}


def speed_rows(options: Namespace) -> Iterator[list[str]]:
    """Each in a process of its own, whose start-up and memory count."""
    for digits, batch, steps in (1, 32, 40), (1, 2, 100), (2, 2, 100):
        call = f"time_training(Path(sys.argv[2]), {digits}, {batch}, {steps})"
        code = (
            "import sys; sys.path.insert(0, sys.argv[1]); from suites.deepproblog import *; "
            f"print(json.dumps({call}))"
        )
        tools = Path(__file__).resolve().parents[1]
        run = measure([sys.executable, "-c", code, tools, options.shared / "data" / "mnist"])
        if run.status:
            raise SystemExit(run.stderr)
        rate, ratio, ready = json.loads(run.stdout).values()
        figures = f"{rate:,.0f}", f"{ratio:.2f}", f"{ready:.1f}", f"{run.megabytes:,.0f}"
        yield [f"T{digits}, batch {batch}", *figures]


def run(options: Namespace) -> None:
    if options.only in "speed":
        header = ["task", "examples/s", "time over the bare network's", "ready, CPU s", "peak MB"]
        print_table(header, speed_rows(options))
    if options.only != "speed":
        header = ["task", "figure", "mean", "least", "most", "CPU s, all seeds"]
        print_table(header, accuracy_rows(options))
