"""Which layers of a drawing are its walls, judged by their names, their looks and what they enclose."""

from dataclasses import dataclass, replace

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings.capped import capped
from chargerplace.drawings.drawing import Drawing, Layer
from chargerplace.drawings.layer_names import says_otherwise, says_walls
from chargerplace.drawings.trial import Trial

_SLIGHTLY, _CLEARLY, _MUCH = 1.05, 1.2, 1.9
"""By how much a further layer adds to the area, the rooms or the devices that are enclosed."""
_CLOSE = 0.6
"""A rival with this share of the best score makes a doubt."""


@dataclass(frozen=True)
class Guess:
    layers: tuple[str, ...]
    doubt: str = ""
    """Why the user must be asked, or "" if the guess is clear."""
    notes: tuple[str, ...] = ()
    encloses: bool = True
    """False if there is a doubt, and not even the best guess has a room."""


def guess_walls(drawing: Drawing, metres: float, devices: Floats) -> Guess:
    """`metres` is the length of the drawing's unit. `devices` are in metres from its origin. The caps apply."""
    try:
        return capped(judge, replace(drawing, texts=()).enlarged(metres), devices[:: len(devices) // 500 + 1])
    except ScenarioError:
        named = drawing.likely_walls()
        if named:
            return Guess(named, notes=("The layers could not be judged within the limits, so their names count.",))
        return Guess((), "The walls could not be guessed within the limits on time and memory.")


def judge(drawing: Drawing, devices: Floats) -> Guess:
    """`guess_walls` for a drawing in metres, with no cap on time or memory."""
    trial, noun = Trial(drawing, devices), drawing.layer_noun
    shown = [one for one in drawing.layers if not one.hidden]
    named = [one for one in shown if says_walls(one.short_name)]
    hidden = [one for one in drawing.layers if one.hidden and says_walls(one.short_name)]
    others = [one for one in shown if one not in named and not says_otherwise(one.short_name)]
    if named:
        guess = _from_named(drawing, trial, named, others, hidden)
    elif len(shown) == len(others) == 1 and not hidden and not trial.is_mostly_symbols(others[0]):
        guess = Guess((others[0].name,), notes=(f"As it is the only {noun}, all of its lines count as walls.",))
    else:
        guess = _from_looks(drawing, trial, others, hidden)
    if guess.doubt and not (guess.layers and trial.enclosed(drawing.chosen(guess.layers)).rooms):
        return replace(guess, encloses=False)
    return guess


def _from_named(drawing: Drawing, trial: Trial, named: list[Layer], others: list[Layer], hidden: list[Layer]) -> Guess:
    """Layers that are switched off are considered only if those on show enclose nothing."""
    others = others + hidden if hidden and not trial.enclosed(named).rooms else others
    guess = _completed(drawing, trial, named, others)
    if others and not guess.doubt and not trial.enclosed(chosen := drawing.chosen(guess.layers)).rooms:
        rivals = [one for _, one in trial.ranked(others) if trial.enclosed([one]).rooms > 1]
        if rivals:
            doubt = f"{drawing.listed(chosen)} encloses no room, but {drawing.listed(rivals)} does."
            return replace(guess, doubt=doubt)
    return guess


def _from_looks(drawing: Drawing, trial: Trial, others: list[Layer], hidden: list[Layer]) -> Guess:
    if not (ranked := trial.ranked(hidden + others)):
        return Guess((), f"No {drawing.layer_noun} looks like walls.")
    top, best = ranked[0]
    if best.hidden:
        guess = _from_named(drawing, trial, hidden, others, [])
        note = f"Though the file switches it off, the walls are on {drawing.listed(hidden)}."
        doubt = f"Several layers of walls are switched off: {drawing.listed(hidden)}." if len(hidden) > 1 else ""
        return replace(guess, doubt=guess.doubt or doubt, notes=(note, *guess.notes))
    if trial.share(best) < 0.5 and trial.enclosed([best]).rooms < 2:
        return Guess((best.name,), f"No {drawing.layer_noun} clearly holds walls that enclose rooms.")
    guess = _completed(drawing, trial, [best], others)
    chosen = drawing.chosen(guess.layers)
    rivals = [one for score, one in ranked[1:] if score > _CLOSE * top and trial.stands_apart(one, chosen)]
    if rivals and not guess.doubt:
        return replace(guess, doubt=f"{drawing.listed(rivals)} could be the walls as well as {drawing.listed(chosen)}.")
    return guess


def _completed(drawing: Drawing, trial: Trial, first: list[Layer], others: list[Layer]) -> Guess:
    """With those of the others that hold further walls: a hatched party wall, or partitions in a thinner pen."""
    chosen, doubt, notes = list(first), "", []
    is_named = says_walls(first[0].short_name)
    for layer in trial.additions(chosen, others):
        before, after = trial.enclosed(chosen), trial.enclosed([*chosen, layer])
        closes = after.exceeds(before, _SLIGHTLY)
        if not (closes or layer.filled) or (before.rooms and not trial.touches(layer, chosen)):
            continue
        name, is_pure = drawing.listed([layer]), not layer.hidden and trial.share(layer, chosen) >= 0.6
        is_pure = is_pure and (is_named or not trial.surrounds(chosen, layer))
        if is_pure and not before.rooms and after.devices > 0.5:
            notes.append(f"{name} was taken too, since it is what encloses the devices.")
        elif is_pure and closes and (layer.filled or (not is_named and after.exceeds(before, _CLEARLY))):
            notes.append(f"{name} was taken too, since it has walls that close rooms.")
        elif closes and (layer.filled or after.exceeds(before, _MUCH)):
            doubt = doubt or f"{drawing.listed(chosen)} may not be all of the walls: more is enclosed with {name}."
        else:
            notes.append(f"{name} was left out, but may hold walls too.")
            continue
        chosen.append(layer)
    return Guess(tuple(one.name for one in chosen), doubt, tuple(notes))
