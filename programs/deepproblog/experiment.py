"""What the nine scripts share: their command line, MNIST, and a way to score and to report."""

import argparse
import copy
import gzip
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import torch
from torch import Tensor, nn


def parse_options(description: str, **defaults: float | str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds the data")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="one run for each")
    for name, value in defaults.items():
        parser.add_argument(f"--{name}", type=type(value), default=value, help=f"default {value}")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    torch.set_num_threads(1)
    return options


def beside(script: str) -> Path:
    """The program that has a script's name."""
    return Path(script).with_suffix(".pl")


def restart(network: nn.Module, seed: int) -> None:
    """Fresh weights, so that one model, with what it has compiled, serves several runs."""
    torch.manual_seed(seed)
    for layer in network.modules():
        if hasattr(layer, "reset_parameters"):
            layer.reset_parameters()


def best_start(model: nn.Module, train: Callable[[], list[float]], seed: int, tries: int) -> None:
    """Train briefly from several starts, and keep the one with the least training loss."""
    found = []
    for attempt in range(tries):
        restart(model, seed * tries + attempt)
        found.append((train()[-1], copy.deepcopy(model.state_dict())))
    model.load_state_dict(min(found, key=lambda pair: pair[0])[1])


def show(progress: object) -> None:
    print(progress, file=sys.stderr)


def report(seed: int, **figures: float) -> None:
    rounded = {name: round(value, 4) for name, value in figures.items()}
    print(json.dumps({"seed": seed, **rounded}), flush=True)


def accuracy(answers: Sequence[dict | None], name: str, expected: Sequence[object]) -> float:
    pairs = zip(answers, expected, strict=True)
    return sum(answer is not None and answer[name] == value for answer, value in pairs) / len(
        answers
    )


def mnist(folder: Path, part: str) -> tuple[Tensor, Tensor]:
    """The images, [image, 1, 28, 28], and the digits of "train" or "t10k"."""

    def read(name: str, header: int) -> Tensor:
        data = gzip.decompress((folder / f"{part}-{name}-ubyte.gz").read_bytes())
        return torch.frombuffer(bytearray(data), dtype=torch.uint8, offset=header)

    images = read("images-idx3", 16).view(-1, 1, 28, 28).float().div_(127.5).sub_(1)
    return images, read("labels-idx1", 8).long()


def digit_network() -> nn.Module:
    """The paper's, layer for layer. Its pooling is much faster on a CPU with the channels last."""
    return nn.Sequential(
        *(nn.Conv2d(1, 6, 5), nn.MaxPool2d(2), nn.ReLU()),
        *(nn.Conv2d(6, 16, 5), nn.MaxPool2d(2), nn.ReLU(), nn.Flatten()),
        *(nn.Linear(256, 120), nn.ReLU(), nn.Linear(120, 84), nn.ReLU()),
        *(nn.Linear(84, 10), nn.Softmax(dim=1)),
    ).to(memory_format=torch.channels_last)


def digit_accuracy(network: nn.Module, images: Tensor, digits: Tensor) -> float:
    with torch.no_grad():
        guesses = torch.cat([network(part).argmax(dim=1) for part in images.split(500)])
    return (guesses == digits).float().mean().item()
