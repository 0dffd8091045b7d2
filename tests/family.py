"""A small problem with a known answer, for tests of the commands and the API."""

RULE = "grandparent(A, B) :- parent(A, C), parent(C, B).\n"

# Noise would otherwise start a long search for a helper predicate that explains it.
_SMALL_BIAS = """\
:- modeh(*, grandparent(+person, -person)).
:- modeb(*, parent(+person, -person)).
:- set(invention, false).
:- set(max_body, 2).
"""


def tables(prefix="p", people=15):
    """The parents of a binary tree, and the true and some false grandparents."""
    parents = [(f"{prefix}{n // 2}", f"{prefix}{n}") for n in range(2, people + 1)]
    true = [(a, c) for a, b in parents for also_b, c in parents if b == also_b]
    siblings = [(b, c) for a, b in parents for also_a, c in parents if a == also_a and b < c]
    others = [(f"{prefix}{n // 4 + 1}", f"{prefix}{n}") for n in range(4, people + 1)]
    return parents, true, [*parents, *((b, a) for a, b in true), *siblings, *others]


def family(prefix="p", people=15):
    parents, true, false = tables(prefix, people)
    lines = [":- target(grandparent/2)."]
    lines += [f"parent({a}, {b})." for a, b in parents]
    lines += [f"pos(grandparent({a}, {b}))." for a, b in true]
    lines += [f"neg(grandparent({a}, {b}))." for a, b in false]
    return "\n".join(lines) + "\n"


def noisy_family():
    """With one wrong label, on the last line."""
    return _SMALL_BIAS + family(people=31) + "pos(grandparent(p30, p17)).\n"
