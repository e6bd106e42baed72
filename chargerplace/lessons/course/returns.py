"""Step 5: diminishing returns, for two nested sets and one more site."""

from chargerplace.lessons import fields
from chargerplace.lessons.board import DEVICES, Board, board_of
from chargerplace.lessons.course.numbers import for_comparing, power
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.editing import moved
from chargerplace.lessons.instance import Instance

_SMALLER, _LARGER, _ADDED = [0], [0, 1], 2
_S, _T, _C = "[charger|S]", "[ink|T]", "[marked|C]"
_FORMULA = f"Q({_S} + {_C}) − Q({_S}) ≥ Q({_T} + {_C}) − Q({_T})"
_CASES = {"1. Not yet full": (168, 132), "2. Full with T": (150, 160), "3. Full with S": (128, 150)}
"""The proof's cases, each with a place for the device that shows it."""


def _added(instance: Instance) -> list[float]:
    """What C gains with S, and with T."""
    return [instance.gains(sites)[_ADDED] for sites in (_SMALLER, _LARGER)]


def _sets(instance: Instance) -> list[list[Piece]]:
    """Q of S and of T, charger by charger."""
    own = Piece(instance.dense.quality(_SMALLER), "charger", "A")
    return [[own], [own, Piece(instance.gains(_SMALLER)[1], "ink", "B")]]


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
    instance = Instance(state.scenario)
    question, total = progress.question("nested", ["Added to S", "Added to T", "The same"]), state.scenario.total_demand
    answered, gains = question.chosen >= 0, _added(instance)
    write = for_comparing(*gains)
    bars = [
        Bar(
            f"Q of {name} + {_C}",
            f"C gains {write(gain) if answered else '?'}",
            total,
            [*pieces, Piece(gain, "marked", "C")] if answered else pieces,
        )
        for name, pieces, gain in zip((_S, _T), _sets(instance), gains, strict=True)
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
        document=state.document("gain"),
    )


def cases(progress: Progress) -> Slide:
    state = progress.state_of(fields.ONE_DEVICE)
    instance, need = Instance(state.scenario), state.scenario.devices.demand[0]
    plans = instance.plan_of(_SMALLER), instance.plan_of(_LARGER)
    sent, gains = instance.dense.power[_ADDED, 0], _added(instance)
    case, held = sum(bool(plan.full[0]) for plan in plans), [plan.quality for plan in plans]
    scale, bars = max(1.6 * need, plans[1].received[0] + sent), []
    for name, plan, pieces, gain in zip((_S, _T), plans, _sets(instance), gains, strict=True):
        pieces += [Piece(gain, "marked", "C"), Piece(plan.received[0] + sent - plan.quality - gain, "waste", "wasted")]
        demand = need, f"demand {power(need)}"
        bars.append(Bar(f"The device with {name} + {_C}", f"C gains {power(gain)}", scale, pieces, demand))
    reasons = (
        f"It lacks {power(need - held[0])} with {_S}, and {power(need - held[1])} with {_T}. {_C} sends {power(sent)}, "
        "and only what fits counts",
        f"With {_T} it is full, so {_C} adds nothing. With {_S} there is still room",
        f"It is full with {_S} alone, and so with {_T} too. {_C} adds nothing to either",
    )

    def show_case(index: int) -> None:
        state.scenario = moved(state.start, len(state.start.sites), list(_CASES.values())[index])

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
        controls=[Choice("Case", list(_CASES), case, show_case)],
        move=state.move,
        document=state.document("gain"),
    )


def apart(progress: Progress) -> Slide:
    state = progress.state_of(fields.NESTED_SETS, "apart")
    instance = Instance(state.scenario)
    first = Piece(instance.gains(_SMALLER)[1], "ink", "B")
    separate, joint = ([first, Piece(gain, "marked", "C")] for gain in _added(instance))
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
        document=state.document("gain"),
    )
