"""T8: learn to tell heads from tails, mostly from whether two coins show the same side."""

import torch
from drawing import SIZE, Shaken, coin, picture_network
from experiment import accuracy, beside, parse_options, report, show

import neurolog

options = parse_options(__doc__, labels=10, epochs=30)


def read(part: str, copies: int = 1) -> tuple[torch.Tensor, list[str], list[str]]:
    lines = (options.data / f"{part}.csv").read_text().splitlines() * copies
    pairs = [line.replace(" ", "").split(",") for line in lines]
    pictures = [torch.cat([coin(left), coin(right)], dim=2) for left, right in pairs]
    return torch.stack(pictures), [left for left, _ in pairs], [right for _, right in pairs]


for seed in options.seeds:
    torch.manual_seed(seed)
    pictures, lefts, rights = read("train")
    networks = {
        name: torch.nn.Sequential(Shaken(), picture_network(2, 2 * SIZE))
        for name in ("left_net", "right_net")
    }
    model = neurolog.Model(beside(__file__), networks)
    known = lefts[: options.labels] + [None] * (len(lefts) - options.labels)
    labels = ["same" if a == b else "different" for a, b in zip(lefts, rights, strict=True)]
    # The labelled examples come up five times as often, or the rest could outvote them.
    rows = [*range(len(labels))] + 4 * [*range(options.labels)]
    model.fit(
        "coins(Picture, Left, Label)",
        Picture=pictures[rows], Left=[known[n] for n in rows], Label=[labels[n] for n in rows],
        epochs=options.epochs, batch_size=10, infoloss=0.25, seed=seed, progress=show,
    )  # fmt: skip
    pictures, lefts, rights = read("test", copies=10)
    answers = model.predict("left(Picture, Left), right(Picture, Right)", Picture=pictures)
    report(seed, left=accuracy(answers, "Left", lefts), right=accuracy(answers, "Right", rights))
