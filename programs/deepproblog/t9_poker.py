"""T9: learn to read cards, and what the deck holds, from the chances of winning at poker."""

from collections import Counter
from functools import partial

import torch
from drawing import card, picture_network
from experiment import accuracy, beside, best_start, parse_options, report, show

import neurolog

options = parse_options(__doc__, epochs=10, infoloss=0.5, tries=6)
deals, test_deals = (
    [line.split(",") for line in (options.data / file).read_text().splitlines()]
    for file in ("unfair.csv", "unfair_test.csv")
)
ranks = [[name.split()[0] for name in deal] for deal in deals]
deck = {rank: count / len(deals) for rank, count in Counter(r[4] for r in ranks).items()}
seen = [deal[4] if number % 10 == 0 else "unseen" for number, deal in enumerate(ranks)]
model = neurolog.Model(beside(__file__), {"rank_net": picture_network(4)})


def labels() -> tuple[list[str], list[float]]:
    """Each deal's outcome, and the chance of that before its shared card was seen."""
    query = "strength([A, B, E], _X), strength([C, D, E], _Y), compare(_O, _X, _Y), outcome(_O, Is)"
    hands = dict(zip("ABCD", zip(*ranks, strict=True), strict=False))
    given = {shared: model.predict(query, **hands, E=shared) for shared in deck}
    outcomes = [given[deal[4]][n]["Is"] for n, deal in enumerate(ranks)]
    chances = [
        sum(share for rank, share in deck.items() if given[rank][n]["Is"] == outcome)
        for n, outcome in enumerate(outcomes)
    ]
    return outcomes, [min(p, 1) if s == "unseen" else 1 for p, s in zip(chances, seen, strict=True)]


outcomes, chances = labels()

for seed in options.seeds:
    torch.manual_seed(seed)
    cards = [[card(name) for name in deal[:4]] for deal in deals]
    train = partial(
        model.fit, "game(Cards, Seen, Outcome)", Cards=cards, Seen=seen, Outcome=outcomes,
        target=chances, batch_size=25, infoloss=options.infoloss, seed=seed,
    )  # fmt: skip
    # Some starts settle on reading the ranks in another order, and their loss gives them away.
    best_start(model, partial(train, epochs=2, probability_rate=0.001), seed, options.tries)
    train(epochs=options.epochs, progress=show)
    names = [name for deal in test_deals for name in deal]
    answers = model.predict("rank(Picture, Rank)", Picture=torch.stack(list(map(card, names))))
    learned = model.learned_probabilities()
    report(
        seed,
        cards=accuracy(answers, "Rank", [name.split()[0] for name in names]),
        deck_error=max(abs(learned[f"deck({rank})"] - share) for rank, share in deck.items()),
    )
