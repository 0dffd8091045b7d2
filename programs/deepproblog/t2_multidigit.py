"""T2: learn to read digits from the sums of numbers of several MNIST digits."""

import torch
from experiment import accuracy, beside, digit_network, mnist, parse_options, report, restart, show

import neurolog

options = parse_options(__doc__, digits=2, epochs=3, batch=16)
length = options.digits
query = "addition(As, Bs, Sum)" if length <= 2 else "long_addition(As, Bs, Sum)"


def examples(part: str) -> tuple[dict, list]:
    images, digits = mnist(options.data, part)
    count = len(images) // (2 * length)
    places = torch.arange(2 * length * count).view(count, 2, length)
    totals = (digits[places] * 10 ** torch.arange(length).flip(0)).sum(dim=(1, 2)).tolist()
    sums = totals if length <= 2 else [list(map(int, f"{n:0{length + 1}}")) for n in totals]
    left, right = (list(images[side.T]) for side in places.unbind(dim=1))
    return {"As": left, "Bs": right}, sums


(numbers, sums), (test_numbers, test_sums) = examples("train"), examples("t10k")
model = neurolog.Model(beside(__file__), {"digit_net": digit_network()})

for seed in options.seeds:
    restart(model, seed)
    model.fit(
        query, **numbers, Sum=sums,
        epochs=options.epochs, batch_size=options.batch, learning_rate=2e-3,
        seed=seed, progress=show,
    )  # fmt: skip
    report(seed, accuracy=accuracy(model.predict(query, **test_numbers), "Sum", test_sums))
