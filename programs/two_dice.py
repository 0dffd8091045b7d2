"""Trains two_dice.pl on pictures that it draws itself, with no label but each throw's total."""

from pathlib import Path

import torch
from torch import nn

import neurolog

DOTS = ["000010000", "100000001", "100010001", "101000101", "101010101", "101101101"]
FACES = torch.tensor([[float(dot) for dot in face] for face in DOTS])


def throw(count: int) -> tuple[torch.Tensor, torch.Tensor]:
    """Grainy pictures of three dots by three, and their pips."""
    pips = torch.randint(1, 7, (count,))
    return FACES[pips - 1] + 0.15 * torch.randn(count, 9), pips


torch.manual_seed(0)
network = nn.Sequential(nn.Linear(9, 32), nn.ReLU(), nn.Linear(32, 6), nn.Softmax(dim=1))
model = neurolog.Model(Path(__file__).with_suffix(".pl"), networks={"die_net": network})

(a, x), (b, y) = throw(1000), throw(1000)
model.fit("total(A, B, Total)", A=a, B=b, Total=x + y, epochs=5, learning_rate=0.02, progress=print)

pictures, pips = throw(500)
answers = model.predict("die(Picture, Pips)", Picture=pictures)
right = sum(answer["Pips"] == n for answer, n in zip(answers, pips.tolist(), strict=True))
print(f"{right} of 500 new dice read right")
