"""T3: learn to read digits from triples of MNIST images in which the third is the sum."""

import torch
from experiment import beside, digit_accuracy, digit_network, mnist, parse_options, report, show

import neurolog

options = parse_options(__doc__, triples=16_000, epochs=3, infoloss=8.0)
images, digits = mnist(options.data, "train")
test = mnist(options.data, "t10k")


def triples(count: int) -> torch.Tensor:
    a, b = torch.randint(len(images), (2, 3 * count))
    fits = digits[a] + digits[b] <= 9
    a, b = a[fits][:count], b[fits][:count]
    sums, sizes = digits[a] + digits[b], digits.bincount()
    among_equals = (torch.rand(count) * sizes[sums]).long()
    return torch.stack([a, b, digits.argsort()[(sizes.cumsum(0) - sizes)[sums] + among_equals]])


for seed in options.seeds:
    torch.manual_seed(seed)
    a, b, c = images[triples(options.triples)]
    network = digit_network()
    # Reading every image as 0 makes every example true. Infoloss forbids that.
    # The digits then come apart slowly, which takes some hundreds of steps.
    neurolog.Model(beside(__file__), {"digit_net": network}).fit(
        "addition(A, B, C)", A=a, B=b, C=c,
        epochs=options.epochs, learning_rate=3e-3, infoloss=options.infoloss,
        seed=seed, progress=show,
    )  # fmt: skip
    report(seed, digits=digit_accuracy(network, *test))
