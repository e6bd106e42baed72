"""Numbers and counts as people read them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from chargerplace.basics.errors import quoted


def amount(value: float, unit: str = "", digits: int = 4) -> str:
    """A number with a few significant digits, and without an exponent where that is short enough.

    >>> amount(12000), amount(0.0211), amount(45.104, "mW"), amount(1.5e-9)
    ('12,000', '0.0211', '45.1 mW', '1.5e-09')
    """
    text = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"
    return f"{text} {unit}" if unit else text


def money(value: float, currency: str = "") -> str:
    """A sum to the cent, with a symbol before it or a name after it.

    >>> money(1200, "€"), money(99.5, "CHF"), money(0.004)
    ('€1,200', '99.50 CHF', '0.004')
    """
    text = f"{value:,.2f}".removesuffix(".00") if value >= 0.1 or not value else f"{value:.3g}"
    return f"{currency}{text}" if len(currency) < 2 and not currency.isalpha() else f"{text} {currency}"


def rounded_down(values: Any, decimals: int) -> Any:
    """A number or an array, so that a claim stays true. What is below a step by rounding alone stays on it."""
    return np.floor(values * 10**decimals + 1e-6) / 10**decimals


def percent(share: float, decimals: int = 0) -> str:
    """A share that never rounds to all or to nothing unless it is.

    >>> percent(0.874), percent(0.9996), percent(0.0001), percent(1.0)
    ('87%', '99.9%', '<0.1%', '100%')
    """
    text = f"{share:.{decimals}%}"
    if float(text[:-1]) == 100 and share < 1 - 1e-9:
        return percent_at_least(share)
    if float(text[:-1]) == 0 and share > 1e-9:
        return f"{share:.1%}" if share >= 0.001 else "<0.1%"
    return text


def percent_at_most(share: float) -> str:
    """A share rounded up, so that a guarantee stays true."""
    return f"{math.ceil(share * 1000 - 1e-9) / 10:.1f}%"


def percent_at_least(share: float) -> str:
    """A share rounded down, so that a guarantee stays true."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"


def counted(number: int, noun: str) -> str:
    """A count with its noun: 1 site, 2,000 sites."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, quoted."""
    text = ", ".join(quoted(name) for name in names[:most])
    return text if len(names) <= most else f"{text} and {len(names) - most:,} more"
