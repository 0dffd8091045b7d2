"""T4: learn to read digits from sums, most of which were replaced by random numbers."""

import torch
from experiment import accuracy, beside, digit_network, mnist, parse_options, report, show

import neurolog

options = parse_options(__doc__, noise=0.8, epochs=3)
images, digits = mnist(options.data, "train")
test_images, test_digits = mnist(options.data, "t10k")

for seed in options.seeds:
    torch.manual_seed(seed)
    a, b = torch.randperm(len(images)).view(2, -1)
    is_noisy = torch.rand(len(a)) < options.noise
    labels = torch.where(is_noisy, torch.randint(19, a.shape), digits[a] + digits[b])
    model = neurolog.Model(beside(__file__), {"digit_net": digit_network()})
    model.fit(
        "labelled(A, B, Label)", A=images[a], B=images[b], Label=labels,
        epochs=options.epochs, probability_rate=0.005, seed=seed, progress=show,
    )  # fmt: skip
    answers = model.predict("addition(A, B, Sum)", A=test_images[0::2], B=test_images[1::2])
    sums = test_digits[0::2] + test_digits[1::2]
    noise = model.learned_probabilities()["noisy"]
    report(seed, accuracy=accuracy(answers, "Sum", sums.tolist()), noise=noise)
