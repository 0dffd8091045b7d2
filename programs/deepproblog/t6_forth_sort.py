"""T6: learn when bubble sort must swap, and sort far longer lists with that."""

import time

import torch
from experiment import accuracy, beside, parse_options, report, show
from forth import OverDigits, read_examples
from torch import nn

import neurolog

QUERY = "bubble_sort(List, Sorted)"

options = parse_options(__doc__, length=6, epochs=4)
train, test = (
    read_examples(options.data / f"train{options.length}_test64_{part}.txt", "List", "Sorted")
    for part in ("train", "test")
)

for seed in options.seeds:
    torch.manual_seed(seed)
    started = time.process_time()
    network = OverDigits(nn.Linear(20, 1), nn.Sigmoid())
    model = neurolog.Model(beside(__file__), {"swap_net": network})
    model.fit(
        QUERY, **train, epochs=options.epochs, batch_size=16, learning_rate=1.0,
        seed=seed, progress=show
    )  # fmt: skip
    seconds = time.process_time() - started
    answers = model.predict(QUERY, List=test["List"])
    report(seed, accuracy=accuracy(answers, "Sorted", test["Sorted"]), training_seconds=seconds)
