import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from neurolog.candidates.relational.keys import KeyTable, multiplier


@given(st.lists(st.lists(st.integers(-1, 3000), max_size=400), max_size=5), st.booleans())
def test_numbers_keys_as_a_dictionary_would(batches, colliding):
    table, known = KeyTable(), {}
    for batch in batches:
        keys = np.array(batch, dtype=np.int64) * (1 if colliding else multiplier(0))
        numbers, new = table.number(keys)
        assert numbers[new].tolist() == list(range(len(known), len(table)))
        for key, number in zip(batch, numbers.tolist(), strict=True):
            assert known.setdefault(key, number) == number
        assert len(set(known.values())) == len(known) == len(table)
