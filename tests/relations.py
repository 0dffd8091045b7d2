"""List, number and tree relations defined in Python, and random problems about them."""

import random
from typing import NamedTuple


class Node(NamedTuple):
    left: object
    right: object


class Draw(random.Random):
    """Random values. Numbers are written as s(s(0)), lists as lists and trees as node/2."""

    scale = 4

    def item(self):
        return self.choice("abc" if self.scale <= 4 else "abcdefg")

    def nat(self, low=0):
        return self.randint(low, 2 * self.scale)

    def items(self, low=0):
        return [self.item() for _ in range(self.randint(low, self.scale + low))]

    def tree(self, depth=None):
        depth = self.scale // 4 + 2 if depth is None else depth
        if depth == 0 or self.random() < 0.2:
            return self.item()
        return Node(self.tree(depth - 1), self.tree(depth - 1))

    def near(self, value):
        """A value that differs a little."""
        if isinstance(value, int):
            return max(0, value + self.choice([-2, -1, 1, 2]))
        if isinstance(value, Node):
            left, right = value
            return self.choice([Node(self.near(left), right), Node(left, self.near(right)), left])
        if isinstance(value, list):
            at = self.randint(0, len(value))
            return (
                value[:at] + [self.item()] * self.randint(0, 1) + value[at + self.randint(0, 1) :]
            )
        return self.item()


def leaves(tree):
    return leaves(tree.left) + leaves(tree.right) if isinstance(tree, Node) else [tree]


def subtrees(tree):
    return [tree, *subtrees(tree.left), *subtrees(tree.right)] if isinstance(tree, Node) else [tree]


def spine(tree):
    return 1 + spine(tree.left) if isinstance(tree, Node) else 0


# For each relation: how to draw its inputs, and all the last arguments that go with them.
RELATIONS = {
    "last": (lambda d: [d.items(1)], lambda xs: xs[-1:]),
    "element": (lambda d: [d.items(1)], lambda xs: xs),
    "prefix": (lambda d: [d.items(1)], lambda xs: [xs[:n] for n in range(len(xs) + 1)]),
    "suffix": (lambda d: [d.items(1)], lambda xs: [xs[n:] for n in range(len(xs) + 1)]),
    "count": (lambda d: [d.items(d.randint(0, 3))], lambda xs: [len(xs)]),
    "init": (lambda d: [d.items(1)], lambda xs: [xs[:-1]] if xs else []),
    "snoc": (lambda d: [d.items(), d.item()], lambda xs, x: [[*xs, x]]),
    "join": (lambda d: [d.items(), d.items()], lambda xs, ys: [xs + ys]),
    "stutter": (lambda d: [d.items()], lambda xs: [[x for x in xs for _ in "12"]]),
    "index": (lambda d: [d.nat() // 2, d.items(2)], lambda n, xs: xs[n : n + 1]),
    "drop": (lambda d: [d.nat() // 2, d.items(2)], lambda n, xs: [xs[n:]] * (n <= len(xs))),
    "take": (lambda d: [d.nat() // 2, d.items(2)], lambda n, xs: [xs[:n]] * (n <= len(xs))),
    "repeat": (lambda d: [d.item(), d.nat()], lambda x, n: [[x] * n]),
    "insert": (
        lambda d: [d.item(), d.items()],
        lambda x, xs: [[*xs[:n], x, *xs[n:]] for n in range(len(xs) + 1)],
    ),
    "follows": (
        lambda d: [d.items(2), d.item()],
        lambda xs, x: [xs[n + 1] for n in range(len(xs) - 1) if xs[n] == x],
    ),
    "alternate": (lambda d: [d.items(d.randint(0, 2))], lambda xs: [xs[::2]]),
    "reverse_onto": (lambda d: [d.items(), d.items()], lambda xs, ys: [xs[::-1] + ys]),
    "subsequence": (
        lambda d: [d.items(1)],
        lambda xs: [[x for n, x in enumerate(xs) if bits >> n & 1] for bits in range(2 ** len(xs))],
    ),
    "at_least": (lambda d: [d.nat() + d.nat() // 2], lambda n: list(range(n + 1))),
    "above": (lambda d: [d.nat() + d.nat() // 2], lambda n: list(range(n))),
    "double": (lambda d: [d.nat() + d.nat()], lambda n: [2 * n]),
    "half": (lambda d: [d.nat() + 2 * d.nat()], lambda n: [n // 2]),
    "parity": (lambda d: [d.nat() + 2 * d.nat()], lambda n: [n % 2]),
    "sum": (lambda d: [d.nat(), d.nat()], lambda m, n: [m + n]),
    "minus": (lambda d: [d.nat(2), d.nat()], lambda m, n: [m - n] * (m >= n)),
    "larger": (lambda d: [d.nat(), d.nat()], lambda m, n: [max(m, n)]),
    "smaller": (lambda d: [d.nat(), d.nat()], lambda m, n: [min(m, n)]),
    "subtree": (lambda d: [d.tree()], subtrees),
    "spine": (lambda d: [d.tree()], lambda tree: [spine(tree)]),
    "leftmost": (lambda d: [d.tree()], lambda tree: leaves(tree)[:1]),
}


def write(value):
    if isinstance(value, int):
        return "s(" * value + "0" + ")" * value
    if isinstance(value, Node):
        return f"node({write(value.left)},{write(value.right)})"
    return f"[{','.join(value)}]" if isinstance(value, list) else value


def problem_text(name, seed=0, count=50, noise=0.0, scale=4):
    """Up to `count` examples of each label. Half of the negatives are near misses."""
    inputs, outputs = RELATIONS[name]
    draw = Draw(seed)
    draw.scale = scale
    found = {True: {}, False: {}}
    for _ in range(40 * count):
        args = inputs(draw)
        if answers := outputs(*args):
            right = [*args, draw.choice(answers)]
            at = draw.randrange(len(right))
            other = [*inputs(draw), draw.choice(outputs(*inputs(draw)) or answers)]
            changed = draw.near(right[at]) if draw.random() < 0.5 else other[at]
            wrong = [*right[:at], changed, *right[at + 1 :]]
            for row in (right, wrong):
                found[row[-1] in outputs(*row[:-1])][",".join(map(write, row))] = None
    examples = [(label, args) for label in found for args in list(found[label])[:count]]
    flipped = draw.sample(range(len(examples)), round(noise * len(examples)))
    lines = [
        f"{'pos' if label != (at in flipped) else 'neg'}(rel({args}))."
        for at, (label, args) in enumerate(examples)
    ]
    return "\n".join([f":- target(rel/{len(right)}).", *lines, ""])
