"""T7: learn to solve word problems of three numbers from their answers alone."""

import ast

import torch
from experiment import accuracy, beside, parse_options, report, show
from torch import Tensor, nn

import neurolog

QUERY = "solution(Text, Numbers, Result)"
UNKNOWN, NUMBER = range(2)
WIDTH = 64

options = parse_options(__doc__, epochs=40, part="test")


def read(part: str) -> dict[str, list]:
    lines = (options.data / f"{part}.pl").read_text().splitlines()
    rows = [ast.literal_eval(line.removeprefix("wap").removesuffix(".")) for line in lines]
    return {
        "Text": [row[0].lower() for row in rows],
        "Numbers": [row[1:4] for row in rows],
        "Result": [row[4] for row in rows],
    }


class Encoder(nn.Module):
    """A text as a GRU's states at its three numbers, and their greatest values over all words."""

    def __init__(self, texts: list[str]) -> None:
        super().__init__()
        words = dict.fromkeys(word for text in texts for word in text.split())
        self.words = {word: n for n, word in enumerate(words, NUMBER + 1)}
        self.embedding = nn.Embedding(NUMBER + 1 + len(words), WIDTH, UNKNOWN)
        self.gru = nn.GRU(WIDTH, WIDTH, batch_first=True, bidirectional=True)
        self.latest: dict[tuple, Tensor] = {}

    def forward(self, texts: list[str]) -> Tensor:
        """The four networks ask about the same texts in turn, and share one pass."""
        key = (self.training, *texts)
        if key not in self.latest:
            self.latest = {key: self.encode(texts)}
            if self.training:
                self.latest[key].register_hook(lambda _: self.latest.clear())
        return self.latest[key]

    def encode(self, texts: list[str]) -> Tensor:
        rows = [
            [NUMBER if word.isdigit() else self.words.get(word, UNKNOWN) for word in text.split()]
            for text in texts
        ]
        tokens = nn.utils.rnn.pad_sequence(list(map(torch.tensor, rows)), batch_first=True)
        if self.training:  # so that it learns to do without words that it has never seen
            tokens[(tokens > NUMBER) & (torch.rand(tokens.shape) < 0.3)] = UNKNOWN
        states, _ = self.gru(self.embedding(tokens))
        at_numbers = states[tokens == NUMBER].view(len(texts), -1)
        return torch.cat([at_numbers, states.amax(dim=1)], dim=1)


train, test = read("train"), read(options.part)
results = test.pop("Result")

for seed in options.seeds:
    torch.manual_seed(seed)
    encoder = Encoder(train["Text"])
    networks = {
        name: nn.Sequential(encoder, nn.Dropout(0.5), nn.Linear(8 * WIDTH, size), nn.Softmax(1))
        for name, size in {"order_net": 6, "first_net": 4, "swap_net": 2, "second_net": 4}.items()
    }
    model = neurolog.Model(beside(__file__), networks)
    model.fit(
        QUERY, **train, epochs=options.epochs, batch_size=50, learning_rate=0.01,
        seed=seed, progress=show
    )  # fmt: skip
    report(seed, accuracy=accuracy(model.predict(QUERY, **test), "Result", results))
