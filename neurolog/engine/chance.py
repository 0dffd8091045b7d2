"""Random numbers. Each engine starts from the same seed, so that runs can be repeated."""

_WORD_BITS = 64
_MASK = 2**_WORD_BITS - 1


class Chance:
    """SplitMix64. Unlike `random.Random`, its state is small enough to copy with every fork."""

    def __init__(self, state: int = 0) -> None:
        self.state = state

    def below(self, bound: int) -> int:
        value = 0
        for _ in range(bound.bit_length() // _WORD_BITS + 2):
            value = value << _WORD_BITS | self._word()
        return value % bound

    def fraction(self) -> float:
        """Strictly between 0 and 1."""
        return ((self._word() >> 12) + 0.5) / (1 << 52)

    def _word(self) -> int:
        word = self.state = (self.state + 0x9E3779B97F4A7C15) & _MASK
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        word = (word ^ word >> 27) * 0x94D049BB133111EB & _MASK
        return int(word ^ word >> 31)
