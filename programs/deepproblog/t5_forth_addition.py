"""T5: learn the table of one column of long addition, and add far longer numbers with it."""

import torch
from experiment import accuracy, beside, parse_options, report, show
from forth import OverDigits, read_examples
from torch import nn

import neurolog

QUERY = "add(Xs, Ys, In, Sum)"

options = parse_options(__doc__, length=2, epochs=40)
train, test = (
    read_examples(
        options.data / f"train{options.length}_test64_{part}.txt", "Xs", "Ys", "In", "Sum"
    )
    for part in ("train", "test")
)
sums = test.pop("Sum")


def network(hidden: int, outcomes: int) -> nn.Module:
    return OverDigits(nn.Linear(30, hidden), nn.ReLU(), nn.Linear(hidden, outcomes), nn.Softmax(1))


for seed in options.seeds:
    torch.manual_seed(seed)
    networks = {"result_net": network(128, 10), "carry_net": network(32, 2)}
    model = neurolog.Model(beside(__file__), networks)
    model.fit(
        QUERY, **train, epochs=options.epochs, batch_size=50, learning_rate=0.02,
        seed=seed, progress=show
    )  # fmt: skip
    report(seed, accuracy=accuracy(model.predict(QUERY, **test), "Sum", sums))
