"""What one screen of the course holds, and how its numbers are written.

In any text, **stars** make a term bold, [tone|brackets] give words a colour of the picture, and [up|this] is an
exponent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from chargerplace.basics.wording import percent
from chargerplace.lessons.board import Board, Tone
from chargerplace.lessons.fig4 import Case
from chargerplace.planning.document import Document


@dataclass(frozen=True)
class Piece:
    amount: float
    tone: Tone
    text: str = ""


@dataclass(frozen=True)
class Bar:
    """Pieces end to end, on a track that is `scale` long."""

    label: str
    value: str
    scale: float
    pieces: Sequence[Piece]
    mark: tuple[float, str] | None = None


@dataclass(frozen=True)
class Choice:
    label: str
    options: Sequence[str]
    chosen: int | None
    act: Callable[[int], object]
    kind: str = "choice"


@dataclass(frozen=True)
class Slider:
    """It runs over its options, which are shown as they are."""

    label: str
    options: Sequence[str]
    chosen: int
    act: Callable[[int], object]
    kind: str = "slider"


@dataclass(frozen=True)
class Button:
    label: str
    act: Callable[[], object]
    kind: str = "button"


@dataclass(frozen=True)
class Note:
    """The answer to what the learner has just done."""

    text: str = ""
    kind: Literal["info", "good", "warning"] = "info"


@dataclass(frozen=True)
class Slide:
    title: str
    words: Sequence[str]
    """They stay the same while the learner drags, so that the picture keeps its place on a phone."""
    task: str = ""
    formula: str = ""
    note: Note = field(default_factory=Note)
    board: Board | None = None
    curve: Case | None = None
    """In place of a board: the fooled rule's share for every L."""
    bars: Sequence[Bar] = ()
    controls: Sequence[Choice | Slider | Button] = ()
    move: Callable[[int, tuple[float, float]], object] | None = None
    tap: Callable[[int], object] | None = None
    """What a tap on a site does."""
    document: Document | None = None
    """What the learner may take to the Planner."""
    replay: tuple[str, str] | None = None
    """A field and an algorithm to watch in Step-through."""


PER = 100
"""A ratio is the gain for this much cost, like a shop's unit price."""


def power(value: float) -> str:
    """Received power or quality: three decimals, so that the numbers of one picture line up.

    >>> power(0.02), power(0.0), power(0.0002)
    ('0.020', '0', '0.0002')
    """
    return "0" if value < 5e-5 else f"{value:.3f}" if value >= 5e-4 else f"{value:.4f}"


def fine(value: float) -> str:
    """The same with up to five decimals, where a small difference is the point.

    >>> fine(0.02), fine(0.0205), fine(0.019750001)
    ('0.020', '0.0205', '0.01975')
    """
    text = f"{value:.5f}"
    return text[:-2] + text[-2:].rstrip("0") if value else "0"


def share(value: float) -> str:
    """
    >>> share(0.105), share(1.0), share(0.25)
    ('10.5%', '100%', '25%')
    """
    return percent(value + 1e-12, 1).replace(".0%", "%")
