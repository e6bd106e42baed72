"""How the course writes its numbers. A reader who works a share out from the figures beside it gets that share."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from chargerplace.basics.wording import percent
from chargerplace.scenario.model import TIE

Writer = Callable[[float], str]
FINE = 5
"""Decimals enough for the tiny leads of Fig. 4."""
_MOST = 9


def written(value: float, decimals: int) -> str:
    """Three decimals, so that the numbers of one picture line up, and of any more only those that are not 0.

    >>> written(0.02, 5), written(0.0205, 5), written(0.0205001, 3), written(0.0, 3), written(0.0002, 3)
    ('0.020', '0.0205', '0.021', '0', '0.0002')
    """
    if value < 1e-12:
        return "0"
    decimals = max(decimals, -math.floor(math.log10(value * 2)))
    whole, part = f"{value:.{decimals}f}".split(".")
    return f"{whole}.{part[:3]}{part[3:].rstrip('0')}"


power, fine = partial(written, decimals=3), partial(written, decimals=FINE)


def share(value: float) -> str:
    """
    >>> share(0.105), share(1.0), share(0.25)
    ('10.5%', '100%', '25%')
    """
    return percent(value + 1e-12, 1).replace(".0%", "%")


def for_shares(whole: float, *parts: float, least: int = 3) -> Writer:
    """The fewest decimals with which each written part, divided by the written whole, gives its true share.

    >>> [for_shares(0.0802, 0.0583)(value) for value in (0.0583, 0.0802)], share(0.0583 / 0.0802), share(0.058 / 0.08)
    (['0.0583', '0.0802'], '72.7%', '72.5%')
    """

    def agrees(write: Writer) -> bool:
        shown = float(write(whole))
        return not shown or all(share(float(write(part)) / shown) == share(part / whole) for part in parts)

    return _fewest(least, agrees)


def for_comparing(first: float, second: float, *, least: int = 3) -> Writer:
    """The fewest decimals with which two numbers look alike only if they tie."""
    return _fewest(least, lambda write: (write(first) == write(second)) == math.isclose(first, second, rel_tol=TIE))


def equals(terms: Iterable[float], total: float) -> str:
    """The sign between a sum and its total, once all are rounded."""
    return "=" if power(sum(float(power(term)) for term in terms)) == power(total) else "≈"


def _fewest(least: int, suffices: Callable[[Writer], bool]) -> Writer:
    writers = [partial(written, decimals=decimals) for decimals in range(least, _MOST + 1)]
    return next(filter(suffices, writers), writers[0])
