"""Random families and graphs, and concepts over them that plain Python sets compute."""

import random
from itertools import product


def join(left, *others):
    for right in others:
        left = {(a, d) for a, b in left for c, d in right if b == c}
    return left


def inverse(pairs):
    return {(b, a) for a, b in pairs}


def least(step):
    known = set()
    while (grown := step(known)) != known:
        known = grown
    return known


def closure(pairs):
    return least(lambda known: pairs | join(pairs, known))


def among(members):
    return {(a, a) for (a,) in members}


def sources(pairs):
    return {(a,) for a, _ in pairs}


class Family:
    def __init__(self, rng, size):
        men, women = [f"m{n}" for n in range(3)], [f"w{n}" for n in range(3)]
        self.father, self.mother, single = set(), set(), {*men, *women}
        while len(men) + len(women) < size:
            couple = []
            for group, prefix in ((men, "m"), (women, "w")):
                free = [person for person in group if person in single]
                if not free or rng.random() < 0.25:
                    group.append(f"{prefix}{len(group)}")
                    free = group[-1:]
                couple.append(rng.choice(free))
            single -= set(couple)
            for _ in range(rng.randint(1, 3)):
                group, prefix = rng.choice(((men, "m"), (women, "w")))
                group.append(child := f"{prefix}{len(group)}")
                single.add(child)
                self.father.add((couple[0], child))
                self.mother.add((couple[1], child))
        self.things = men + women
        self.male, self.female = {(m,) for m in men}, {(w,) for w in women}
        self.parent = self.father | self.mother
        self.neq = {(a, b) for a, b in product(self.things, repeat=2) if a != b}
        self.sibling = join(inverse(self.parent), self.parent) & self.neq


class Graph:
    """With `forward`, it has no cycle."""

    def __init__(self, rng, size, forward=False):
        self.things = [f"n{n}" for n in range(size)]

        def links(count):
            starts = [rng.randrange(size) for _ in range(count)]
            steps = (1, 2, 3) if forward else (-2, -1, 1, 2, 3)
            ends = [start + rng.choice(steps) for start in starts]
            pairs = zip(starts, ends, strict=True)
            return {(f"n{a}", f"n{b}") for a, b in pairs if 0 <= b < size}

        self.edge, self.road, self.rail = (
            links(size * 3 // 2),
            links(size * 3 // 4),
            links(size * 3 // 4),
        )
        self.colour = {(n, rng.choice(("red", "red", "green", "blue"))) for n in self.things}
        self.red = {(n,) for n, colour in self.colour if colour == "red"}
        self.goal = {(n,) for n in rng.sample(self.things, size // 8)}
        self.link = {(a, "road", b) for a, b in self.road} | {(a, "rail", b) for a, b in self.rail}
        self.node = {(n,) for n in self.things}
        self.pairs = set(product(self.things, repeat=2))


def _same_generation(family):
    up, down = inverse(family.parent), family.parent
    return least(lambda known: join(up, down) | join(up, known, down))


def _reach_through_red(graph):
    return least(lambda known: graph.edge | join(graph.edge, among(graph.red), known))


def _reaches_goal(graph):
    return graph.goal | sources(join(closure(graph.edge), among(graph.goal)))


# name: the kind of world, the background that a learner gets, and the truth
CONCEPTS = {
    "ancestor": (Family, "mother father", lambda w: closure(w.parent)),
    "male_ancestor": (
        Family,
        "mother father male",
        lambda w: join(among(w.male), closure(w.parent)),
    ),
    "grandparent": (Family, "mother father", lambda w: join(w.parent, w.parent)),
    "great_grandparent": (Family, "mother father", lambda w: join(w.parent, w.parent, w.parent)),
    "grandmother": (Family, "mother father male female", lambda w: join(w.mother, w.parent)),
    "same_generation": (Family, "parent", _same_generation),
    "same_generation_of_two": (Family, "mother father", _same_generation),
    "cousin": (
        Family,
        "mother father sibling",
        lambda w: join(inverse(w.parent), w.sibling, w.parent),
    ),
    "cousin_by_inequality": (
        Family,
        "mother father neq",
        lambda w: join(inverse(w.parent), w.sibling, w.parent),
    ),
    "common_ancestor": (
        Family,
        "parent",
        lambda w: join(inverse(closure(w.parent)), closure(w.parent)),
    ),
    "even_path": (Graph, "edge", lambda w: closure(join(w.edge, w.edge))),
    "odd_path": (Graph, "edge", lambda w: w.edge | join(w.edge, closure(join(w.edge, w.edge)))),
    "through_red": (Graph, "edge colour", _reach_through_red),
    "reaches_goal": (Graph, "edge goal red", _reaches_goal),
    "mutual_reach": (Graph, "edge", lambda w: closure(w.edge) & inverse(closure(w.edge))),
    "either_way": (Graph, "road rail", lambda w: closure(w.road | w.rail)),
    "alternating": (Graph, "road rail edge", lambda w: closure(join(w.edge, w.road))),
    "by_rail": (Graph, "link", lambda w: closure(w.rail)),
    "component": (Graph, "road", lambda w: closure(w.road | inverse(w.road))),
    "same_colour_reach": (
        Graph,
        "edge colour",
        lambda w: closure(w.edge & join(w.colour, inverse(w.colour))),
    ),
    "reaches_cycle": (
        Graph,
        "edge",
        lambda w: sources(
            join(closure(w.edge), among({(a,) for a, b in closure(w.edge) if a == b}))
        ),
    ),
    "unreachable": (Graph, "edge node negation", lambda w: w.pairs - closure(w.edge)),
    "only_red_children": (
        Graph,
        "edge red node negation",
        lambda w: w.node - sources(join(w.edge, among(w.node - w.red))),
    ),
}


def problem_text(name, seed, size, examples=None, noise=0.0, **options):
    """All atoms as examples, or that many, half of them positive. Noise swaps labels in pairs."""
    kind, background, truth = CONCEPTS[name]
    rng = random.Random(seed)
    world = kind(rng, size, **options)
    true = truth(world)
    arity = len(next(iter(true)))
    positives = sorted(true)
    negatives = [row for row in product(world.things, repeat=arity) if row not in true]
    rng.shuffle(positives)
    rng.shuffle(negatives)
    if examples:
        positives, negatives = positives[: examples // 2], negatives[: examples // 2]
    wrong = round(noise * min(len(positives), len(negatives)))
    positives[:wrong], negatives[:wrong] = negatives[:wrong], positives[:wrong]
    lines = [f":- target({name}/{arity})."]
    for predicate in background.split():
        if predicate == "negation":
            lines.append(":- set(negation, true).")
        else:
            lines += [f"{predicate}({','.join(row)})." for row in sorted(getattr(world, predicate))]
    lines += [f"pos({name}({','.join(row)}))." for row in positives]
    lines += [f"neg({name}({','.join(row)}))." for row in negatives]
    return "\n".join(lines) + "\n"
