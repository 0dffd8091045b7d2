"""T7: learn to solve word problems of three numbers from their answers alone."""

import ast

import torch
from experiment import accuracy, beside, parse_options, report, show
from torch import Tensor, nn

import neurolog

QUERY = "solution(Text, Numbers, Result)"
UNKNOWN, NUMBER = range(2)
WIDTH = 256

options = parse_options(__doc__, epochs=40, dropout=0.3, part="test")


def read(part: str) -> dict[str, list]:
    lines = (options.data / f"{part}.pl").read_text().splitlines()
    rows = [ast.literal_eval(line.removeprefix("wap").removesuffix(".")) for line in lines]
    return {
        "Text": [row[0].lower() for row in rows],
        "Numbers": [row[1:4] for row in rows],
        "Result": [row[4] for row in rows],
    }


class Encoder(nn.Module):
    """Features of each phrase of three words, as their greatest values anywhere in a text."""

    def __init__(self, texts: list[str]) -> None:
        super().__init__()
        words = dict.fromkeys(word for text in texts for word in text.split())
        self.words = {word: n for n, word in enumerate(words, NUMBER + 1)}
        self.embedding = nn.Embedding(NUMBER + 1 + len(words), 32, UNKNOWN)
        self.phrases = nn.Conv1d(32, WIDTH, 3, padding=1)

    def forward(self, texts: list[str]) -> Tensor:
        rows = [
            torch.tensor(
                [NUMBER if w.isdigit() else self.words.get(w, UNKNOWN) for w in text.split()]
            )
            for text in texts
        ]
        tokens = nn.utils.rnn.pad_sequence(rows, batch_first=True)
        if self.training:
            tokens[torch.rand(tokens.shape) < options.dropout] = UNKNOWN
        return self.phrases(self.embedding(tokens).transpose(1, 2)).max(dim=2).values.relu()


train, test = read("train"), read(options.part)
results = test.pop("Result")

for seed in options.seeds:
    torch.manual_seed(seed)
    encoder = Encoder(train["Text"])
    networks = {
        name: nn.Sequential(encoder, nn.Dropout(0.2), nn.Linear(WIDTH, size), nn.Softmax(1))
        for name, size in {"order_net": 6, "first_net": 4, "swap_net": 2, "second_net": 4}.items()
    }
    model = neurolog.Model(beside(__file__), networks)
    model.fit(
        QUERY, **train, epochs=options.epochs, batch_size=50, learning_rate=0.005,
        seed=seed, progress=show
    )  # fmt: skip
    report(seed, accuracy=accuracy(model.predict(QUERY, **test), "Result", results))
