"""Scales and distances, as sheets state them and as people type them."""

import re
import unicodedata
from collections.abc import Sequence

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.drawings.drawing import Drawing
from chargerplace.scenario.units import METRES, known_unit

_NUMBER = r"(?:\d+[ -]\d+/\d+|\d+/\d+|\d+(?:[.,]\d+)?|\.\d+)"
_FEET, _INCHES = r"(?:'|(?:feet|foot|ft)\b\.?)", r"(?:\"|(?:inch(?:es)?|in)\b\.?)"
_LENGTH = (
    rf"(?:{_NUMBER} ?{_FEET}(?:[ -]*{_NUMBER} ?{_INCHES}?)?|{_NUMBER} ?{_INCHES}"
    rf"|{_NUMBER} ?(?:(?:milli|centi|kilo)?met(?:re|er)s?|[mck]?m|yards?|yd)\b)"
)
_EQUATION = re.compile(rf"(?<![\d/.,])({_LENGTH}) ?(?:=|:|to|is|equals) ?({_LENGTH})")
_RATIO = re.compile(r"(?<![\d/.,:])1 ?([:/]) ?(\d{1,2}[ ,.]000|\d+(?:\.\d+)?)(?![\d/:\"']| ?(?:[ap]m|in|inch)\b)")
_SCALE = re.compile(
    r"scale|ma(?:ss|ß)stab|[ée]chelle|\b[ée]ch\b|escala|scala|schaal|skala|масштаб|比例|縮尺|\b[mм] ?(?=1)"
)
_SLOPE = re.compile(r"slope|ramp|fall|pitch|grad|gefälle|pente")
_USUAL = {10, 20, 24, 25, 48, 50, 75, 96, 100, 125, 150, 192, 200, 250, 300, 400, 500, 750, 1000, 1250, 2000}
_PAPER = re.compile(r"(?:@|\bat|\bon|\() ?a([0-4])\b")
_A0_METRES = 1.189
_LARGEST = 100_000


def metres_in(text: str, unit: str = "m") -> float:
    """A typed distance. A bare number is in `unit`.

    >>> [round(metres_in(one), 4) for one in ("12' 6 1/2\\"", "12 ft 6", "350 cm", "3,5")]
    [3.8227, 3.81, 3.5, 3.5]
    """
    plain = _plain(text)
    if re.search(r"[1-9]\d*,\d{3}(?!\d)", plain):
        raise ScenarioError(f"The comma in {quoted(text)} could mean two things. Write the number without it.")
    if found := re.fullmatch(rf"({_NUMBER}) ?{_FEET}(?:[ -]*({_NUMBER}) ?{_INCHES}?)?", plain):
        feet, inches = _number(found[1]), _number(found[2] or "0")
        return checks.positive(feet * METRES["ft"] + inches * METRES["in"], "The distance")
    if found := re.fullmatch(rf"({_NUMBER}) ?(\D*)", plain):
        named = known_unit(found[2].replace('"', "in") or unit)
        if named in METRES:
            return checks.positive(_number(found[1]) * METRES[named], "The distance")
    raise ScenarioError(f"{quoted(text)} is not a distance. Write it like 3.5 m, 350 cm or 11' 6\".")


def distance_in(text: str, unit: str) -> float:
    """A typed distance in `unit`. If that is no known unit, it must be a bare number."""
    if known_unit(unit) in METRES:
        return metres_in(text, unit) / METRES[known_unit(unit)]
    if not re.fullmatch(_NUMBER, _plain(text)):
        raise ScenarioError(f"The floor has no known unit yet, so give a bare number in place of {quoted(text)}.")
    return metres_in(text)


def scale_in(text: str) -> float:
    """A typed scale, as how many times larger the building is than the sheet.

    >>> scale_in("1:100"), scale_in("50"), scale_in("1/4\\" = 1'-0\\""), scale_in("1/48")
    (100.0, 50.0, 48.0, 48.0)
    """
    plain = _plain(text)
    if found := _EQUATION.fullmatch(plain):
        scale = _ratio(found)
    elif found := re.fullmatch(r"(?:1 ?[:/] ?)?(\d{1,2}[ ,]\d{3}|\d+(?:[.,]\d+)?)", plain):
        scale = _denominator(found[1])
    else:
        raise ScenarioError(f"{quoted(text)} is not a scale. Write it like 1:100 or 1/4\" = 1'.")
    if not 1 <= scale <= _LARGEST:
        raise ScenarioError(f"The scale must be between 1:1 and 1:{_LARGEST:,}, not {quoted(text)}.")
    return scale


def scale_text(scale: float) -> str:
    return f"1:{scale:.5g}"


def scale_question(stated: Sequence[float]) -> str:
    """For a sheet that states no scale, or several."""
    said = f"may be at {' or '.join(map(scale_text, stated))}" if stated else "does not state its scale"
    return f"The sheet {said}."


def stated_scales(drawing: Drawing) -> list[float]:
    """The scales that a sheet's text states, the likeliest first. More than one is a doubt.

    A sheet that says "1:100 @ A3" but is of another size was printed to fit, which makes a second one.
    """
    announced, bare = list[float](), list[float]()
    for text in sorted(drawing.texts, key=lambda text: -text.height):
        words = _plain(text.words)
        if _SLOPE.search(words):
            continue
        found = [scale for one in _EQUATION.finditer(words) if 2 <= (scale := _ratio(one)) <= _LARGEST]
        ratios = [] if found else [(one[1], _denominator(one[2])) for one in _RATIO.finditer(words)]
        is_announced = bool(found or _SCALE.search(words))
        found += [n for mark, n in ratios if (2 <= n <= _LARGEST if is_announced else mark == ":" and n in _USUAL)]
        papers = [_A0_METRES / 2 ** (int(size) / 2) for size in _PAPER.findall(words)]
        if drawing.page and papers and len(papers) == len(found):
            shrunk = [paper / max(drawing.page.size) for paper in papers]
            fitting = [scale for scale, by in zip(found, shrunk, strict=True) if abs(by - 1) < 0.02]
            found = fitting or [float(f"{found[0] * shrunk[0]:.4g}"), found[0]]
        (announced if is_announced else bare).extend(found)
    return list(dict.fromkeys([*announced, *bare]))


def _plain(text: str) -> str:
    """In lower case, with plain quotes and fractions."""
    text = re.sub("(?<=\\d)(?=[\u00bc-\u00be\u2150-\u215e])", " ", text)
    marks = str.maketrans("\u2018\u2019\u2032\u201c\u201d\u2044\u2013\u2212", "'''\"\"/--")
    return " ".join(unicodedata.normalize("NFKC", text).translate(marks).replace("''", '"').lower().split())


def _number(text: str) -> float:
    *whole, last = re.split(r"[ -]", text.replace(",", "."))
    top, _, bottom = last.partition("/")
    return sum(map(float, whole)) + (float(top) / float(bottom or 1) if float(bottom or 1) else 0.0)


def _denominator(text: str) -> float:
    return float(re.sub(r"[ ,.](?=000$)|[ ,](?=\d{3}$)", "", text).replace(",", "."))


def _ratio(equation: re.Match[str]) -> float:
    try:
        return float(f"{metres_in(equation[2]) / metres_in(equation[1]):.6g}")
    except ScenarioError:
        return 0.0
