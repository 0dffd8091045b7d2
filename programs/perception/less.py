"""∂ILP's experiment: learn "less than" from pairs of MNIST images, over a frozen classifier."""

from itertools import product

import torch
from torch import nn
from trial import digit_accuracy, digit_network, learn, mnist, parse_options, report

import neurolog

CLASSES, UNSEEN = 6, 20

options = parse_options(__doc__, examples=1_000)
images, digits = mnist(options.data, "train")
test_images, test_digits = mnist(options.data, "t10k")
images, digits = images[digits < CLASSES], digits[digits < CLASSES]
test_images, test_digits = test_images[test_digits < CLASSES], test_digits[test_digits < CLASSES]


def classifier(places: torch.Tensor) -> nn.Module:
    network = digit_network()
    network[-2] = nn.Linear(network[-2].in_features, CLASSES)
    optimiser = torch.optim.Adam(network.parameters(), 2e-3)
    for batch in places.split(32):
        optimiser.zero_grad()
        nn.functional.nll_loss(network(images[batch]).log(), digits[batch]).backward()
        optimiser.step()
    return network.requires_grad_(False)


def is_less_than(program: str) -> bool:
    """Whether the program is right on numbers that training never showed, too."""
    facts = {"next": [(n, n + 1) for n in range(UNSEEN)]}
    plain = neurolog.Problem(text=program + "digit(D, D).", facts=facts)
    return all(
        bool(list(plain.query("less(X, Y)", X=x, Y=y))) == (x < y)
        for x, y in product(range(UNSEEN + 1), repeat=2)
    )


for seed in options.seeds:
    torch.manual_seed(seed)
    order = torch.randperm(len(images))
    pairs, network = order[: 2 * options.examples].view(-1, 2), classifier(order[-6_000:])
    examples = (
        f"{'pos' if digits[a] < digits[b] else 'neg'}(less(image({a}), image({b})))."
        for a, b in pairs.tolist()
    )
    result, seconds = learn(__file__, examples, network, images, seed)
    report(
        seed,
        program=bool(result) and is_less_than(result.program),
        digits=digit_accuracy(network, test_images, test_digits),
        seconds=seconds,
    )
