"""A hash table that numbers whole arrays of keys at once, without sorting those it knows."""

import numpy as np

from neurolog.grounding.arrays import Ids

_ABSENT = -1
_SLOTS_PER_KEY = 4


def multiplier(position: int) -> np.int64:
    """An odd number with well mixed bits. A key is the sum of its parts times these."""
    return np.uint64(pow(0x9E3779B97F4A7C15, position + 1, 2**64)).view(np.int64)


class KeyTable:
    """Open addressing with linear probing. Keys must vary in their top bits."""

    def __init__(self) -> None:
        self._keys = np.zeros(0, dtype=np.int64)
        self._slots = np.full(1024, _ABSENT)

    def __len__(self) -> int:
        return len(self._keys)

    def number(self, keys: Ids) -> tuple[Ids, Ids]:
        """The number of each key, and a position in `keys` for each number that is new."""
        numbers = self._find(keys)
        unknown = (numbers == _ABSENT).nonzero()[0]
        if not len(unknown):
            return numbers, unknown
        new, kinds = np.unique(keys[unknown], return_inverse=True)
        positions = np.empty(len(new), dtype=np.int64)
        positions[kinds] = unknown
        numbers[unknown] = len(self) + kinds
        self._add(new)
        return numbers, positions

    def _home(self, keys: Ids) -> Ids:
        shift = np.uint64(65 - len(self._slots).bit_length())
        return (keys.view(np.uint64) >> shift).view(np.int64)

    def _find(self, keys: Ids) -> Ids:
        slots = self._home(keys)
        found = self._slots[slots]
        if not len(self):
            return found
        pending = ((self._keys[found] != keys) & (found != _ABSENT)).nonzero()[0]
        slots = slots[pending]
        while len(pending):
            slots = (slots + 1) & (len(self._slots) - 1)
            found[pending] = here = self._slots[slots]
            other = (self._keys[here] != keys[pending]) & (here != _ABSENT)
            pending, slots = pending[other], slots[other]
        return found

    def _add(self, keys: Ids) -> None:
        first = len(self)
        self._keys = np.concatenate([self._keys, keys])
        if _SLOTS_PER_KEY * len(self) > len(self._slots):
            self._slots = np.full(2 << (_SLOTS_PER_KEY * len(self)).bit_length(), _ABSENT)
            first = 0
        numbers = np.arange(first, len(self))
        slots = self._home(self._keys[first:])
        while len(numbers):
            free = self._slots[slots] == _ABSENT
            self._slots[slots[free]] = numbers[free]
            lost = self._slots[slots] != numbers
            numbers, slots = numbers[lost], (slots[lost] + 1) & (len(self._slots) - 1)
