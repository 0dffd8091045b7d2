"""What the three scripts share. MNIST and the network are those of the DeepProbLog experiments."""

import sys
import time
from collections.abc import Iterable
from pathlib import Path

from torch import Tensor, nn

import neurolog

sys.path.append(str(Path(__file__).resolve().parents[1] / "deepproblog"))
from experiment import beside, digit_accuracy, digit_network, mnist, parse_options, report, show

__all__ = ["digit_accuracy", "digit_network", "learn", "mnist", "parse_options", "report"]


def learn(
    script: str, examples: Iterable[str], network: nn.Module, images: Tensor, seed: int
) -> tuple[neurolog.Result, float]:
    """Learn from the program beside the script. Also returns the CPU seconds that it took."""
    started = time.process_time()
    problem = neurolog.Problem(beside(script), text="\n".join(examples))
    result = neurolog.learn(
        problem, networks={"digit_net": network}, inputs={"image": images}, seed=seed
    )
    show(result.failure or result.program)
    return result, time.process_time() - started
