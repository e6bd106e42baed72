"""Why a rule falls short on a field, or does not. Each reason is read from the picks, so it holds on any field."""

import math
from collections.abc import Sequence

from chargerplace.lessons.course.numbers import for_comparing
from chargerplace.lessons.course.scores import names
from chargerplace.lessons.dense import DenseInstance, Pick
from chargerplace.lessons.formula import Rule, score_text
from chargerplace.scenario.scenario import Scenario


def explanation(scenario: Scenario, rules: Sequence[Rule]) -> str:
    """What these rules do on a field, and which pick rules a best plan out."""
    instance = DenseInstance.of(scenario)
    if len(rules) == 2 and instance.order(rules[0]) == instance.order(rules[1]):
        return _explained(scenario, instance, rules[0], for_both=True)
    return "\n".join(_explained(scenario, instance, rule, for_both=False) for rule in rules)


def _explained(scenario: Scenario, instance: DenseInstance, rule: Rule, *, for_both: bool) -> str:
    picks = instance.picks(rule)
    order = [pick.site for pick in picks]
    subject = "Both rules take" if for_both else f"{rule.name.capitalize()} takes"
    opening = f"{subject} {names(scenario, order, ', then ')}"
    wrong = next((k for k in range(len(order)) if instance.best_with(order[: k + 1]) is None), None)
    if wrong is None:
        return f"{opening}, which is a best plan."
    pick, before = picks[wrong], order[:wrong]
    rest = [site for site in instance.best_with(before) or () if site not in before]
    lure = "it looks best to both" if for_both else lead(scenario, rule, pick, rest)
    # The rest cannot all fit beside this pick, or there would be a best plan with it.
    left = f"only {pick.left:g}, too little" if pick.left else "nothing"
    name = scenario.sites.ids[pick.site]
    text = f"{opening}. Taking {name} is the mistake: {lure}, but leaves {left} for {names(scenario, rest)}."
    beside = instance.quality([*before, *rest, pick.site]) - instance.optimum
    if beside < instance.gains(before)[pick.site] * 0.75:
        text += " A best plan would have served some of its devices anyway."
    return text


def lead(scenario: Scenario, rule: Rule, pick: Pick, rivals: Sequence[int]) -> str:
    """By how much a pick wins against the strongest of some rivals."""
    rival = max(rivals, key=lambda site: pick.scores[site])
    name, scores = scenario.sites.ids[rival], pick.scores[[pick.site, rival]].tolist()
    if pick.ties_with(rival):
        return f"it wins a tie with {name} by coming first"
    if not all(map(math.isfinite, scores)):
        return f"it scores above {name}"
    if rule.is_own:
        pairs = ([score_text(score, digits) for score in scores] for digits in range(3, 12))
        own, other = next(pair for pair in pairs if pair[0] != pair[1])
    else:
        own, other = map(for_comparing(*scores), scores)
    return f"it beats {name} on {rule.score_name}, {own} to {other}"
