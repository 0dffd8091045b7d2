"""What T5 and T6 share: their files of examples, and a network over digits."""

import ast
from pathlib import Path

import torch
from torch import Tensor, nn


def read_examples(file: Path, *names: str) -> dict[str, list]:
    """Each argument of a file of facts, by name. Lists of numbers read the same in Python."""
    rows = [ast.literal_eval(line[line.index("(") : -1]) for line in file.read_text().split()]
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


class OverDigits(nn.Sequential):
    """Layers that see each of their arguments one-hot."""

    def forward(self, *digits: Tensor) -> Tensor:
        one_hot = nn.functional.one_hot(torch.stack(digits, dim=1), 10)
        return super().forward(one_hot.flatten(1).float())
