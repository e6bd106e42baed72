"""Step 5: diminishing returns, for two nested sets and one more site."""

from chargerplace.lessons import fields
from chargerplace.lessons.board import DEVICES, Board, board_of
from chargerplace.lessons.course.numbers import for_comparing, power
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.diminishing import Returns, returns
from chargerplace.lessons.editing import moved
from chargerplace.lessons.instance import Instance
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario

_SMALLER, _LARGER, _ADDED = [0], [0, 1], 2
_S, _T, _C = "[charger|S]", "[ink|T]", "[marked|C]"
_FORMULA = f"Q({_S} + {_C}) − Q({_S}) ≥ Q({_T} + {_C}) − Q({_T})"
CASES = {"1. Room in both": (168, 132), "2. Full with T": (150, 160), "3. Full with S": (128, 150)}
"""The proof's cases, each with a place for the device that shows it."""


def _split(scenario: Scenario) -> tuple[Instance, Returns]:
    instance = Instance(scenario)
    return instance, returns(instance, _SMALLER, _LARGER, _ADDED)


def _board(instance: Instance) -> Board:
    return board_of(
        instance.plan_of(_LARGER),
        DEVICES,
        site_labels=["A", "B", "C, the new site"],
        tones={1: "ink", _ADDED: "marked"},
        groups=[("S", "charger", _SMALLER), ("T", "ink", _LARGER)],
    )


def nested(progress: Progress) -> Slide:
    state = progress.state_of(fields.NESTED_SETS)
    instance, split = _split(state.scenario)
    question, total = progress.question("nested", ["Added to S", "Added to T", "The same"]), state.scenario.total_demand
    answered, gains = question.chosen is not None, (split.given_smaller.sum(), split.given_larger.sum())
    write = for_comparing(*gains)
    own = Piece(split.smaller.quality, "charger", "A")
    more = Piece(split.larger.quality - split.smaller.quality, "ink", "B")
    bars = [
        Bar(
            f"Q of {name} + {_C}",
            f"C gains {write(gain) if answered else '?'}",
            total,
            [*pieces, Piece(gain, "marked", "C")] if answered else pieces,
        )
        for name, pieces, gain in zip((_S, _T), ([own], [own, more]), gains, strict=True)
    ]
    note = Note()
    if answered:
        same = write(gains[0]) == write(gains[1])
        right = question.chosen == (2 if same else 0)
        note = Note(
            f"{'Right.' if right else 'No.'} {_C} adds {write(gains[0])} to {_S}, and {write(gains[1])} to {_T}. "
            "Drag anything: it never adds more to the larger set, since B may have filled its devices. "
            "This is **diminishing returns**, or submodularity.",
            "good" if right else "info",
        )
    return Slide(
        "One more site, added to two sets",
        [
            f"How does one pick spoil another? Take two sets of chargers. {_S} has only A. {_T} has A, and B as well.",
            f"Now add the same new site {_C} to each.",
        ],
        "Where does C gain more?",
        _FORMULA if answered else "",
        note,
        _board(instance),
        bars=bars,
        controls=[question, state.reset_button],
        move=state.move,
        document=Document(state.scenario, Settings("gain")),
    )


def cases(progress: Progress) -> Slide:
    state = progress.state_of(fields.ONE_DEVICE)
    instance, split = _split(state.scenario)
    need, sent, case = state.scenario.devices.demand[0], split.sent[0], int(split.case[0])
    gains, held = (split.given_smaller[0], split.given_larger[0]), (split.smaller.utility[0], split.larger.utility[0])
    scale = max(1.6 * need, split.larger.received[0] + sent)
    bars = [
        Bar(
            f"The device with {name} + {_C}",
            f"C gains {power(gain)}",
            scale,
            [
                Piece(held[0], "charger", "A"),
                Piece(has - held[0], "ink", "B"),
                Piece(gain, "marked", "C"),
                Piece(plan.received[0] + sent - has - gain, "waste", "wasted"),
            ],
            (need, f"demand {power(need)}"),
        )
        for name, plan, has, gain in zip((_S, _T), (split.smaller, split.larger), held, gains, strict=True)
    ]
    reasons = (
        f"It lacks {power(need - held[0])} with {_S}, and {power(need - held[1])} with {_T}. {_C} sends {power(sent)}, "
        "and only what fits counts",
        f"With {_T} it is full, so {_C} adds nothing. With {_S} there is still room",
        f"It is full with {_S} alone, and so with {_T} too. {_C} adds nothing to either",
    )

    def show_case(index: int) -> None:
        state.scenario = moved(state.start, len(state.start.sites), list(CASES.values())[index])

    return Slide(
        "Why: a device fills up",
        [
            f"Look at one device. {_C} can only fill the room that is left below its demand, and {_T} never leaves "
            f"more room than {_S}.",
            "So in all three cases, C gains at least as much with S. Q adds up the devices, so the same goes for Q.",
        ],
        "Drag the device towards A, through all three cases.",
        _FORMULA,
        Note(f"**Case {case + 1}.** {reasons[case]}: {power(gains[0])} ≥ {power(gains[1])}."),
        _board(instance),
        bars=bars,
        controls=[Choice("Case", list(CASES), case, show_case)],
        move=state.move,
        document=Document(state.scenario, Settings("gain")),
    )


def apart(progress: Progress) -> Slide:
    state = progress.state_of(fields.NESTED_SETS, "apart")
    instance, split = _split(state.scenario)
    first = Piece(split.larger.quality - split.smaller.quality, "ink", "B")
    separate, joint = (
        [first, Piece(gains.sum(), "marked", "C")] for gains in (split.given_smaller, split.given_larger)
    )
    totals = [sum(piece.amount for piece in pieces) for pieces in (separate, joint)]
    note = Note("B and C would fill the same room in a device. The separate gains count that room twice.")
    write = for_comparing(*totals)
    if write(totals[0]) == write(totals[1]):
        note = Note("Now B and C compete for nothing. The upper bar is never the shorter.", "good")
    return Slide(
        "Separate gains promise too much",
        [
            f"With A on, note the gains of [ink|B] and of {_C}, each by itself. Then add both: C comes second, so its "
            "gain can only shrink.",
            "For any number of sites, **their separate gains add up to at least what they gain together**.",
        ],
        "Drag C away from B, until the two bars match.",
        note=note,
        board=board_of(instance.plan_of(_SMALLER), DEVICES, tones={1: "ink", _ADDED: "marked"}),
        bars=[
            Bar(label, write(total), max(state.scenario.total_demand, *totals), pieces)
            for label, total, pieces in zip(("Separate gains", "Gain together"), totals, (separate, joint), strict=True)
        ],
        controls=[state.reset_button],
        move=state.move,
        document=Document(state.scenario, Settings("gain")),
    )
