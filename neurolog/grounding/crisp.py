"""The least model of many variants of a ground program at once, each in one bit of a word."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from neurolog.grounding.arrays import Mask
from neurolog.grounding.program import GroundProgram

Words: TypeAlias = NDArray[np.uint64]

ALL = ~np.uint64(0)
_WORDS_AT_ONCE = 8_000_000


def pack(bits: Mask) -> Words:
    """[row, variant] to [row, word]."""
    padded = np.zeros((len(bits), -(-bits.shape[1] // 64) * 64), dtype=bool)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


def unpack(words: Words) -> Mask:
    as_bytes = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(as_bytes, axis=1, bitorder="little").view(np.bool_)


def derive(program: GroundProgram, enabled: Words, values: Words) -> int:
    """Add to `values` [atom, word] all that follows by the `enabled` [instance, word].

    Returns how many rounds the cyclic level took, if there is one.
    """
    values[program.given] = ALL
    rounds = 0
    for level in program.levels:
        usable = enabled[level.instances]
        while True:
            fired = usable & values[level.body[:, 0]]
            for literal in range(1, level.body.shape[1]):
                fired &= values[level.body[:, literal]]
            if len(level.heads) < len(fired):
                fired = np.bitwise_or.reduceat(fired, level.starts)
            before = values[level.heads]
            fired |= before
            values[level.heads] = fired
            if not level.cyclic or np.array_equal(fired, before):
                break
            rounds += 1
    return rounds


def predictions(program: GroundProgram, subsets: Mask) -> Mask:
    """Which goals each subset of the clauses proves: [subset, clause] to [goal, subset]."""
    batch = 64 * max(1, _WORDS_AT_ONCE // (len(program.head) + len(program.atoms)))
    parts = []
    for start in range(0, len(subsets), batch):
        values, _ = models(program, subsets[start : start + batch])
        parts.append(unpack(values[program.goals]))
    return np.concatenate(parts, axis=1)[:, : len(subsets)]


def models(program: GroundProgram, subsets: Mask) -> tuple[Words, int]:
    """The least model of each subset of the clauses, [atom, word], and the rounds that it took."""
    with_fixed = np.pad(subsets.T, ((0, 1), (0, 0)), constant_values=True)
    chosen = pack(with_fixed)
    values = np.zeros((len(program.atoms), chosen.shape[1]), dtype=np.uint64)
    return values, derive(program, chosen[program.clause], values)


def without_dead_instances(program: GroundProgram) -> GroundProgram:
    """Drop what no subset of the clauses could use in a proof of a goal."""
    values = np.zeros((len(program.atoms), 1), dtype=np.uint64)
    derive(program, np.full((len(program.head), 1), ALL), values)
    provable = values[:, 0] != 0
    circular = (program.body == program.head[:, None]).any(axis=1)
    useful = provable[program.body].all(axis=1) & ~program.given[program.head] & ~circular
    return program.restrict(useful)
