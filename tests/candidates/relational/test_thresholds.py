import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from neurolog.candidates.relational.thresholds import round_between

numbers = st.floats(allow_nan=False, allow_infinity=False)


@given(numbers, numbers, st.booleans())
def test_a_limit_parts_its_two_numbers(one, other, closed_above):
    assume(one != other)
    low, high = sorted((one, other))
    limit = round_between(low, high, closed_above=closed_above)
    assert low < limit <= high if closed_above else low <= limit < high


@pytest.mark.parametrize(
    ("low", "high", "limit"),
    [(17, 18, 18), (17.2, 21.5, 20), (-3, 8, 0), (0.231, 0.27, 0.25), (-2.19, -2.08, -2.1)],
)
def test_a_limit_is_round(low, high, limit):
    assert round_between(low, high, closed_above=True) == limit
