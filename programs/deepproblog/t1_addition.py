"""T1: learn to read digits from the sums of pairs of MNIST images."""

import torch
from experiment import accuracy, beside, digit_network, mnist, parse_options, report, show

import neurolog

QUERY = "addition(A, B, Sum)"

options = parse_options(__doc__, pairs=30_000, epochs=3, batch=32)
images, digits = mnist(options.data, "train")
test_images, test_digits = mnist(options.data, "t10k")

for seed in options.seeds:
    torch.manual_seed(seed)
    a, b = torch.randperm(len(images))[: 2 * options.pairs].view(2, -1)
    model = neurolog.Model(beside(__file__), {"digit_net": digit_network()})
    model.fit(
        QUERY, A=images[a], B=images[b], Sum=digits[a] + digits[b],
        epochs=options.epochs, batch_size=options.batch, learning_rate=2e-3,
        seed=seed, progress=show,
    )  # fmt: skip
    answers = model.predict(QUERY, A=test_images[0::2], B=test_images[1::2])
    sums = test_digits[0::2] + test_digits[1::2]
    report(seed, accuracy=accuracy(answers, "Sum", sums.tolist()))
