"""Numbers and counts as a report prints them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import isfinite, isnan
from typing import Any

PLUS_MINUS = "\N{PLUS-MINUS SIGN}"


def shown(value: Any, spec: str = "g") -> str:
    """Format a number, or a parameter's value. A missing number is a dash."""
    if value is None:
        return "none"
    if isinstance(value, float) and isnan(value):
        return "-"
    return format(value, spec) if isinstance(value, float) else str(value)


def span(values: Iterable[float], spec: str) -> str:
    """Give the range of some numbers, or the one number that they all round to."""
    known = [value for value in values if not isnan(value)]
    ends = dict.fromkeys(shown(end(known), spec) for end in (min, max)) if known else ["-"]
    return " to ".join(ends)


def aligned(values: Sequence[float]) -> list[str]:
    """Print numbers that were read from a table, with the zeros that reading dropped."""
    plain = [shown(value) for value in values]
    if any("e" in text for text in plain):
        return plain
    decimals = max((len(text.partition(".")[2]) for text in plain), default=0)
    return [shown(value, f".{decimals}f") for value in values]


def with_spread(value: float, spread: float, spec: str) -> str:
    """Print a value and its spread to the same decimal place, the last that `spec` gives."""
    if not (isfinite(value) and isfinite(spread)):
        return shown(value, spec)
    if spec[-1] in "f%":
        return f"{value:{spec}} {PLUS_MINUS} {spread:{spec.replace('+', '')}}"
    digits = int(spec[:-1].partition(".")[2] or 6)
    decimals = digits if spec[-1] == "e" else max(digits - 1, 0)
    exponent = int(f"{value or spread:.{decimals}e}".partition("e")[2])
    if spec[-1] == "g" and -4 <= exponent < 6:
        return with_spread(value, spread, f".{max(decimals - exponent, 0)}f")
    scaled = with_spread(value / 10.0**exponent, spread / 10.0**exponent, f".{decimals}f")
    return f"({scaled})e{exponent:+03}"


def counted(count: int, noun: str) -> str:
    """Put a count before its noun."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str]) -> str:
    """Join words as a sentence does."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def tally(names: Iterable[str]) -> str:
    """Count names, the commonest first: ``scs in 3, ecos in 1``."""
    return ", ".join(f"{name} in {count}" for name, count in Counter(names).most_common())


def case_name(names: Iterable[str], values: Iterable[Any], equals: str = "=") -> str:
    """Name a case by its parameters."""
    return ", ".join(f"{k}{equals}{shown(v)}" for k, v in zip(names, values, strict=True))
