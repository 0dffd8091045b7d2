"""Learn a recursive program and to read MNIST digits, from the sums of lists of 2 to 5 images."""

import torch
from trial import digit_accuracy, digit_network, learn, mnist, parse_options, report

import neurolog

LONG = 20

options = parse_options(__doc__, examples=3_000)
images, digits = mnist(options.data, "train")
test_images, test_digits = mnist(options.data, "t10k")


def example(places: torch.Tensor, digits: torch.Tensor) -> str:
    items = ", ".join(f"image({place})" for place in places.tolist())
    return f"pos(total([{items}], {digits[places].sum()}))."


def is_the_sum(program: str) -> bool:
    """Whether the program sums long lists, when their digits are read right."""
    plain = neurolog.Problem(__file__.replace(".py", ".pl"), text=program + "digit(D, D).")
    return all(
        [answer["Sum"] for answer in plain.query("total(List, Sum)", List=items)] == [sum(items)]
        for items in test_digits.view(-1, LONG).tolist()
    )


for seed in options.seeds:
    torch.manual_seed(seed)
    lengths = torch.randint(2, 6, [options.examples]).tolist()
    lists = torch.randperm(len(images))[: sum(lengths)].split(lengths)
    examples = (example(places, digits) for places in lists)
    # The test images follow the others among the inputs.
    inputs, labels = torch.cat([images, test_images]), torch.cat([digits, test_digits])
    result, seconds = learn(__file__, examples, network := digit_network(), inputs, seed)
    long_lists = torch.arange(len(images), len(inputs)).view(-1, LONG)
    test = neurolog.Problem(text="\n".join(example(places, labels) for places in long_lists))
    report(
        seed,
        program=bool(result) and is_the_sum(result.program),
        digits=digit_accuracy(network, test_images, test_digits),
        lists_of_20=result.score(test)["accuracy"] if result else 0,
        seconds=seconds,
    )
