"""What one screen of the course holds.

In the words, task, formula, note and the labels of bars, **stars** make a term bold, [tone|brackets] give words a
colour of the picture, and [up|this] is an exponent. All else is plain text.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from chargerplace.lessons.board import Board, Tone
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.formula import Rule
from chargerplace.lessons.homework import Homework
from chargerplace.lessons.prefix import Block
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
class Table:
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    chosen: int | None = None


@dataclass(frozen=True)
class RatioChart:
    """Two plans as blocks, each as wide as its cost and as tall as its ratio, tallest first."""

    overspent: Sequence[Block]
    best: Sequence[Block]
    budget: float


@dataclass(frozen=True)
class GapChart:
    """Q against the budget spent, pick by pick."""

    picks: Sequence[Block]
    best: float
    budget: float


@dataclass(frozen=True)
class Choice:
    label: str
    options: Sequence[str]
    chosen: int
    """-1 while a question is unanswered."""
    act: Callable[[int], object]
    kind: str = "choice"


@dataclass(frozen=True)
class Slider(Choice):
    """It runs over its options, which are shown as they are."""

    kind: str = "slider"


@dataclass(frozen=True)
class Counter(Choice):
    """A minus and a plus under the picture, which step through its options."""

    kind: str = "counter"


@dataclass(frozen=True)
class Entry:
    """A line of text. It is sent when it is left or `submit` is pressed. Without that button, at every key."""

    label: str
    text: str
    act: Callable[[str], object]
    longest: int
    submit: str = ""
    error: str = ""
    kind: str = "entry"


@dataclass(frozen=True)
class Button:
    label: str
    act: Callable[[], object]
    kind: str = "button"


Control = Choice | Entry | Button


@dataclass(frozen=True)
class Note:
    """The answer to what the learner has just done."""

    text: str = ""
    kind: Literal["info", "good", "warning"] = "info"


@dataclass(frozen=True)
class Slide:
    title: str
    words: Sequence[str]
    """They hold on any field, so they need not change during a drag, and the picture keeps its place on a phone."""
    task: str = ""
    formula: str = ""
    note: Note = field(default_factory=Note)
    board: Board | None = None
    chart: Case | RatioChart | GapChart | None = None
    """A case stands for the fooled rule's share at every L."""
    table: Table | None = None
    bars: Sequence[Bar] = ()
    controls: Sequence[Control] = ()
    move: Callable[[int, tuple[float, float]], object] | None = None
    tap: Callable[[int], object] | None = None
    """What a tap on a site does."""
    document: Document | None = None
    """The field as it is now, for the Planner and for Step-through."""
    rule: Rule | None = None
    """The learner's rule, which Step-through plays in place of the document's algorithm."""
    homework: Homework | None = None
    """What the slide offers as a link and as a file."""
