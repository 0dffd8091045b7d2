"""Learn a hidden formula of two MNIST digits, and to read the digits, from its results alone."""

from itertools import product

import torch
from trial import digit_accuracy, digit_network, learn, mnist, parse_options, report

import neurolog

options = parse_options(__doc__, formula="x * y + x", examples=3_000)
images, digits = mnist(options.data, "train")
test_images, test_digits = mnist(options.data, "t10k")
hidden = eval(f"lambda x, y: {options.formula}")


def is_the_formula(program: str) -> bool:
    """Whether the program gives its value on every pair of digits, when those are read right."""
    plain = neurolog.Problem(__file__.replace(".py", ".pl"), text=program + "digit(D, D).")
    return all(
        [answer["Z"] for answer in plain.query("f(X, Y, Z)", X=x, Y=y)] == [hidden(x, y)]
        for x, y in product(range(10), repeat=2)
    )


for seed in options.seeds:
    torch.manual_seed(seed)
    pairs = torch.randperm(len(images))[: 2 * options.examples].view(-1, 2)
    examples = (
        f"pos(f(image({a}), image({b}), {hidden(x, y)}))."
        for (a, b), (x, y) in zip(pairs.tolist(), digits[pairs].tolist(), strict=True)
    )
    result, seconds = learn(__file__, examples, network := digit_network(), images, seed)
    report(
        seed,
        program=bool(result) and is_the_formula(result.program),
        digits=digit_accuracy(network, test_images, test_digits),
        seconds=seconds,
    )
