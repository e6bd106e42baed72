"""A greedy rule, given by the formula that scores each site.

A learner's formula is never run as code. It is parsed, and only the arithmetic in the tables below is carried out.
"""

import ast
import difflib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import amount
from chargerplace.scenario.model import TIE

PER = 100
"""A ratio is the gain for this much cost, like a shop's unit price."""
LONGEST = 80
_SMALLEST, _LARGEST = 1e-6, 1e6
_VARIABLES = ("gain", "cost", "left")
_FUNCTIONS: dict[str, np.ufunc] = {
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}
_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "^": "**", "²": "**2", "³": "**3"})
_MEANT = {"ratio": "gain / cost", "budget": "left", "level": "cost", "price": "cost", "ln": "log", "pow": "^", "x": "*"}
_TOKEN = re.compile(r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)|(?P<word>[a-z_]+)|\*\*|\S")
_EXAMPLE = "such as gain / sqrt(cost)"
_USUAL = dict(zip(_VARIABLES, np.meshgrid([0.01, 0.03, 0.2], [50.0, 200.0], [50.0, 200.0]), strict=True))

Expression = Callable[[Mapping[str, Any]], Any]


@dataclass(frozen=True)
class Rule:
    formula: str
    expression: Expression = field(compare=False, repr=False)
    score_name: str = "score"

    @property
    def name(self) -> str:
        return "your rule" if self.is_own else f"the {self.score_name} rule"

    @property
    def is_own(self) -> bool:
        """A learner's, and not one of the paper's two."""
        return self.score_name == "score"

    def scores(self, gain: Floats, cost: Floats, left: float) -> Floats:
        """Division by zero gives an infinite score. One that has no value, such as 0 / 0, is the lowest."""
        with np.errstate(all="ignore"):
            scores = self.expression({"gain": gain, "cost": cost, "left": left}) + np.zeros_like(gain)
        return np.where(np.isnan(scores), -np.inf, scores)


def highest(scores: Floats, among: Bools) -> Bools:
    """Which of these sites tie for the highest score. A rule takes the first of them."""
    top = scores[among].max(initial=-np.inf)
    return among & (scores >= top * (1 - TIE if top > 0 else 1 + TIE))


def score_text(score: float, digits: int = 3) -> str:
    """
    >>> [score_text(score) for score in (0.00123456, -0.0, np.inf, -np.inf)]
    ['0.00123', '0', '∞', 'none']
    """
    return amount(score + 0.0, digits=digits) if np.isfinite(score) else "∞" if score > 0 else "none"


def parse_rule(text: str, score_name: str = "score") -> Rule:
    """The rule with this formula. A mistake is refused with a message for a learner.

    >>> parse_rule("Gain ÷ cost^0.5").scores(np.array([0.5]), np.array([100.0]), 200.0).tolist()
    [0.05]
    >>> parse_rule("gian / cost")
    Traceback (most recent call last):
    chargerplace.basics.errors.ScenarioError: 'gian' is not known here. Did you mean gain?
    """
    formula = re.sub(r"^(score ?)?= ?", "", " ".join(text.lower().split())).replace("**", "^")
    if len(formula) > LONGEST:
        raise ScenarioError(f"A formula may have {LONGEST} characters, and this one has {len(formula):,}.")
    source = _source(formula.translate(_SIGNS))
    try:
        expression = _expression(ast.parse(source, mode="eval").body)
    except SyntaxError:
        raise ScenarioError("Something is missing beside a sign, as in 'gain /' or 'gain * / cost'.") from None
    _try_out(expression)
    return Rule(formula, expression, score_name)


def _source(text: str) -> str:
    """The text as known words, bounded numbers and signs, with every mistake refused that these alone show."""
    tokens = list(_TOKEN.finditer(text))
    if not tokens:
        raise ScenarioError(f"Type a score from gain, cost and left, {_EXAMPLE}.")
    source = " ".join(map(_checked, tokens))
    for before, after in pairwise([*(token[0] for token in tokens), ""]):
        if before in _FUNCTIONS and after != "(":
            raise ScenarioError(f"{before} needs brackets: {_usage(before)}.")
        ends_a_value = before not in _FUNCTIONS and (before[-1].isalnum() or before[-1] in ").")
        if ends_a_value and after and (after[0].isalnum() or after[0] in "(."):
            raise ScenarioError(f"A sign is missing between {quoted(before)} and {quoted(after)}. To multiply, use *.")
    if text.count("(") != text.count(")"):
        raise ScenarioError(f"A bracket is never {'closed' if text.count('(') > text.count(')') else 'opened'}.")
    return source


def _checked(token: re.Match[str]) -> str:
    text = token[0]
    if token["number"]:
        is_zero = not text.split("e")[0].strip("0.")
        if not is_zero and not _SMALLEST <= float(text) <= _LARGEST:
            raise ScenarioError(f"{quoted(text)} is out of range. Use 0, or {_SMALLEST:f} to {_LARGEST:.0f}.")
        return repr(float(text))
    if token["word"] and text not in (*_VARIABLES, *_FUNCTIONS):
        meant = [_MEANT[text]] if text in _MEANT else difflib.get_close_matches(text, [*_VARIABLES, *_FUNCTIONS])
        advice = f"Did you mean {meant[0]}?" if meant else f"Use {', '.join([*_VARIABLES, *_FUNCTIONS])}."
        raise ScenarioError(f"{quoted(text)} is not known here. {advice}")
    if not token["word"] and text not in (*"+-*/(),", "**"):
        raise ScenarioError(f"A formula cannot hold {quoted(text)}. Its signs are + - * / ^ and round brackets.")
    return text


def _usage(function: str) -> str:
    return f"{function}(cost)" if _FUNCTIONS[function].nin == 1 else f"{function}(cost, left)"


def _expression(node: ast.expr) -> Expression:
    match node:
        case ast.Constant(float(number)):
            return lambda _: number
        case ast.Name(name) if name in _VARIABLES:
            return lambda values: values[name]
        case ast.UnaryOp(sign, operand):
            return _applied(_OPERATORS[type(sign)], operand)
        case ast.BinOp(first, sign, second):
            return _applied(_OPERATORS[type(sign)], first, second)
        case ast.Call(ast.Name(name), arguments, []) if len(arguments) == _FUNCTIONS[name].nin:
            return _applied(_FUNCTIONS[name], *arguments)
        case ast.Call(ast.Name(name)):
            raise ScenarioError(f"Write {name} like this: {_usage(name)}. Decimals take a point, as in 0.5.")
        case ast.Tuple([_, *_]):
            raise ScenarioError("A comma belongs only in min and max. Decimals take a point, as in 0.5.")
    raise SyntaxError


def _applied(function: np.ufunc, *nodes: ast.expr) -> Expression:
    parts = [_expression(node) for node in nodes]
    return lambda values: function(*(part(values) for part in parts))


def _try_out(expression: Expression) -> None:
    """Refuse a formula that cannot rank ordinary sites."""
    try:
        with np.errstate(over="raise", under="raise", divide="ignore", invalid="ignore"):
            scores = expression(_USUAL)
    except FloatingPointError:
        raise ScenarioError("Its scores are too large or too small to compare. Try a smaller power.") from None
    if not np.isfinite(scores).any():
        raise ScenarioError("That gives no number: it divides by 0, or takes a root or log of something not above 0.")


GAIN = parse_rule("gain", "gain")
RATIO = parse_rule(f"gain / cost * {PER}", "ratio")
