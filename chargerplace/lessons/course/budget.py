"""Step 2: a budget, a few sites, and a greedy rule to beat."""

from collections.abc import Iterable

from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.numbers import for_comparing, for_shares, power, share
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Button, Note, Slide
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.scenario.model import TIE


def _offers(instance: Instance, on: Iterable[int]) -> list[str]:
    taken, ids = set(on), instance.scenario.sites.ids
    return [
        f"{ids[site]} · cost {instance.costs[site]:g}" + ("" if site in taken else f"\ngain +{power(gain)}")
        for site, gain in enumerate(instance.gains(taken))
    ]


def _tied(instance: Instance, taken: Ints, pick: int) -> list[int]:
    """The other sites that fit and gain as much as the pick."""
    offers, left = instance.gains(taken), instance.scenario.budget - instance.costs[taken].sum()
    rivals = (site for site, cost in enumerate(instance.costs) if site != pick and cost <= left)
    return [site for site in rivals if offers[site] >= offers[pick] * (1 - TIE)]


def gains(progress: Progress) -> Slide:
    state = progress.state_of(fields.FIVE_SITES, "first plan")
    instance = Instance(state.scenario)
    plan = instance.plan_of(state.picked)
    now, alone, ids = instance.gains(state.picked), instance.gains(), state.scenario.sites.ids
    fallen = [site for site in range(len(ids)) if site not in state.picked and now[site] < alone[site] - 5e-4]
    note = Note()
    if fallen:
        site = fallen[0]
        write = for_comparing(alone[site], now[site])
        change = f"{ids[site]}'s gain fell from {write(alone[site])} to {write(now[site])}"
        note = Note(f"{change}: some of its devices have power already.", "good")
    return Slide(
        "You cannot afford them all",
        [
            "Each square is a **site** where a charger may stand, with its level already set. A **plan** switches "
            f"some on. Together they may cost no more than the **budget**, {state.scenario.budget:g}.",
            "A site's **gain** is how much Q would rise if you added it now.",
        ],
        "Tap sites to switch them on and off. Watch the other gains.",
        note=note,
        board=board_of(plan, (*SITES, *DEVICES), site_labels=_offers(instance, state.picked)),
        bars=[scores.spending(plan), scores.quality("Your plan", plan, state.scenario.total_demand)],
        controls=[state.reset_button],
        move=state.move,
        tap=state.toggle,
        document=state.document("gain"),
    )


def greedy(progress: Progress) -> Slide:
    state = progress.state_of(fields.FIVE_SITES)
    instance, ids = Instance(state.scenario), state.scenario.sites.ids
    order, gained = picks_of(instance.by("gain"))
    done = progress.value("greedy picks", len(order))
    plan, note = instance.plan_of(order[:done]), Note()
    if done:
        guessed = progress.value("greedy guess", len(ids)) - 1
        verdict = "" if guessed < 0 else "Right. " if guessed == order[done - 1] else f"Not {ids[guessed]}. "
        name, gain = ids[order[done - 1]], power(gained[done - 1])
        tied = _tied(instance, order[: done - 1], order[done - 1])
        tie = f" It ties with {scores.names(state.scenario, tied, ' and ')}: the earlier letter wins." if tied else ""
        verdict = "Nearly. " if guessed in tied else verdict
        note = Note(f"{verdict}It takes {name}, whose gain of {gain} is the largest that fits.{tie}")
    if done == len(order):
        end = f"Nothing useful fits any more, so it stops at Q = {power(plan.quality)}."
        note = Note(f"{note.text} {end}".lstrip(), "good")
    onward = 0 if done == len(order) else done + 1

    def pick(guess: int = -1) -> None:
        if guess in order[:done]:
            raise ScenarioError(f"{ids[guess]} is on already. Tap a site that is off.")
        progress.values.update({"greedy picks": onward, "greedy guess": guess + 1})

    return Slide(
        "Greedy grabs what looks best now",
        [
            "With hundreds of sites there are too many plans to try. A **greedy** rule picks one site at a time, "
            "and never takes a pick back.",
            "The **gain rule** is the simplest: of the sites that still fit the budget, take the largest gain. Repeat.",
        ],
        "Tap the site that it will take next.",
        note=note,
        board=board_of(plan, (*SITES, *DEVICES), site_labels=_offers(instance, order[:done])),
        bars=[scores.spending(plan), scores.quality("Gain rule", plan, state.scenario.total_demand)],
        controls=[Button("Let it pick" if onward else "Start again", pick)],
        move=state.move,
        tap=pick if onward else None,
        document=state.document("gain"),
    )


def beat(progress: Progress) -> Slide:
    state = progress.state_of(fields.FIVE_SITES)
    instance = Instance(state.scenario)
    plan = instance.plan_of(state.picked)
    rule, scenario, most = instance.by("gain"), state.scenario, state.scenario.total_demand
    solved = instance.share(plan) >= 1 - TIE
    told = solved or bool(progress.values.get("best shown"))
    starred = plan.chargers if solved else instance.best.chargers
    write, note = for_shares(instance.best.quality, rule.quality), Note()
    if instance.share(rule) >= 1 - TIE:
        note = Note("On this field the gain rule has a best plan, so nobody can beat it. Press Reset.")
    elif told:
        best = f"{scores.names(scenario, starred)}, with Q = {write(instance.best.quality)}"
        outcome = f"The gain rule gets {share(instance.share(rule))} of that."
        opening = "You did it! " if solved else ""
        note = Note(f"{opening}The best plan is {best}. {outcome}", "good" if solved else "info")
    elif plan.quality > rule.quality * (1 + TIE):
        note = Note("You beat the gain rule! There is a still better plan. Can you find it?", "good")

    def reset() -> None:
        state.reset()
        progress.values.pop("best shown", None)

    return Slide(
        "Beat the greedy rule",
        [
            "Greedy is quick, but it does not look ahead.",
            "The **best plan** is the one with the largest Q of all that the budget allows. "
            "From now on we judge a rule by its **share** of that Q.",
        ],
        "Tap sites to get a larger Q than the gain rule.",
        note=note,
        board=board_of(
            plan,
            (*SITES, *DEVICES, *BEST),
            site_labels=_offers(instance, state.picked),
            starred=starred if told else (),
        ),
        bars=[
            scores.spending(plan),
            scores.quality("Your plan", plan, most, write=write),
            scores.quality(f"Gain rule: {scores.names(scenario, rule.chargers)}", rule, most, "muted", write),
        ],
        controls=[Button("Show the best plan", lambda: progress.setter("best shown")(1)), Button("Reset", reset)],
        move=state.move,
        tap=state.toggle,
        document=state.document("gain"),
    )
