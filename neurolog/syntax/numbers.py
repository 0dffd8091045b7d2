"""How numbers are spelled, in both directions."""

import math
import re

from neurolog.syntax.characters import ESCAPE, unquote

_GAP = r"(?:_\s*+| )"  # between groups of digits
_FLOAT = r"[0-9]++(?:\.[0-9]++(?:Inf|NaN|[eE][+-]?[0-9]++)?|[eE][+-]?[0-9]++)"
NUMBER = "|".join(
    [
        rf"0'(?:''|{ESCAPE}|[^\\])",
        rf"0x[0-9a-fA-F]++(?:{_GAP}[0-9a-fA-F]++)*+",
        rf"0o[0-7]++(?:{_GAP}[0-7]++)*+",
        rf"0b[01]++(?:{_GAP}[01]++)*+",
        r"(?:3[0-6]|[12][0-9]|[2-9])'[0-9a-zA-Z]++(?:_\s*+[0-9a-zA-Z]++)*+",
        _FLOAT,
        rf"[0-9]++(?:{_GAP}[0-9]++)*+",
    ]
)

_BASES = {"0x": 16, "0o": 8, "0b": 2}
_SAFE_DIGITS = 600  # Python's limit on converting between int and str is never below 640
_SAFE_BITS = 1900


def parse_number(text: str) -> int | float | None:
    """The number that the whole text spells, after optional layout and sign, or None."""
    match = re.fullmatch(rf"\s*+([+-]?)((?>{NUMBER}))", text)
    try:
        value = match and number_value(match[2])
    except ValueError:
        return None
    return -value if match and value is not None and match[1] == "-" else value


def number_value(text: str) -> int | float:
    """The value of text that matches `NUMBER`. Raises ValueError if it has none."""
    if len(text) < _SAFE_DIGITS and text.isdigit():
        return int(text)
    if text.startswith("0'"):
        char = unquote(f"'{text[2:]}'")
        if len(char) != 1:
            raise ValueError("0' must be followed by one character")
        return ord(char)
    if re.fullmatch(_FLOAT, text):
        return _float(text)
    digits = re.sub(r"[_\s]", "", text)
    if "'" in digits:
        base, digits = digits.split("'")
        if int(max(digits.lower()), 36) >= int(base):
            raise ValueError(f"{max(digits.lower())} is not a digit in base {base}")
        return _integer(digits, int(base))
    return int(digits, _BASES[digits[:2]]) if digits[:2] in _BASES else _integer(digits, 10)


def _float(text: str) -> float:
    if text == "1.0Inf":
        return math.inf
    if text.endswith("NaN") and 1 < float(text[:-3]) < 2:
        return math.nan
    if text.endswith(("Inf", "NaN")):
        raise ValueError("the special floats are written 1.0Inf and 1.5NaN")
    value = float(text)
    if math.isinf(value):
        raise ValueError("this number is too large for a float")
    return value


def _integer(digits: str, base: int) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits, base)
    half = len(digits) // 2
    scale: int = base**half
    return _integer(digits[:-half], base) * scale + _integer(digits[-half:], base)


def write_number(number: int | float) -> str:
    if isinstance(number, int):
        return str(number) if number.bit_length() <= _SAFE_BITS else _write_huge(number)
    if math.isnan(number):
        return "1.5NaN"
    if math.isinf(number):
        return "1.0Inf" if number > 0 else "-1.0Inf"
    text = repr(number)
    if 1e15 <= abs(number) < 1e16 and number.is_integer():  # Python switches a power later
        digits = str(abs(int(number))).rstrip("0")
        return f"{'-' * (number < 0)}{digits[0]}.{digits[1:] or 0}e+15"
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return text
    return f"{mantissa}{'' if '.' in mantissa else '.0'}e{int(exponent):+d}"


def _write_huge(number: int) -> str:
    """Convert by halves in `decimal`, which has no digit limit and multiplies quickly."""
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)

    def convert(part: int) -> Decimal:
        if part.bit_length() <= _SAFE_BITS:
            return Decimal(part)
        half = part.bit_length() // 2
        high, low = convert(part >> half), convert(part & ((1 << half) - 1))
        return exact.fma(high, exact.power(2, half), low)

    return f"{'-' * (number < 0)}{convert(abs(number)):f}"
