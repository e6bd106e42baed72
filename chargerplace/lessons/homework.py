"""What a learner hands in, and what a lecturer makes of many."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from chargerplace.lessons.copies import Likeness, likenesses
from chargerplace.lessons.formula import Rule
from chargerplace.lessons.targets import OWN, PAPERS_TARGETS, SEEDS, Target, targets
from chargerplace.scenario.scenario import Scenario

LONGEST_NAME = 60
MOST_SEARCHED = 10


@dataclass(frozen=True)
class Homework:
    """It holds no result, so there is none to forge."""

    name: str
    rule: Rule
    traps: Mapping[int, Scenario]
    """By the number of their target."""
    searched: tuple[Rule, ...] = ()
    """The latest of the learner's rules for which they ran the search."""

    def met(self) -> list[int]:
        return [number for number, trap in self.traps.items() if targets(self.rule)[number].is_met_in(trap)]


@dataclass(frozen=True)
class Result:
    target: Target
    share: float
    like_others: Mapping[str, Likeness]
    like_search: Likeness | None


def assess(homework: Mapping[str, Homework]) -> dict[str, list[Result]]:
    """For each hand-in, every trap's share, and which other hand-ins or examples of the search it is like."""
    traps = [(key, number, trap) for key, one in homework.items() for number, trap in sorted(one.traps.items())]
    examples = list(_examples(homework)) if traps else []
    owners = [*(key for key, _, _ in traps), *(None for _ in examples)]
    alike = likenesses([*(trap for _, _, trap in traps), *examples])
    results: dict[str, list[Result]] = {key: [] for key in homework}
    for (key, number, trap), found in zip(traps, alike, strict=False):
        # A closer likeness comes later, and so replaces another with the same owner.
        closest = {owners[other]: found[other] for other in sorted(found, key=found.__getitem__)}
        others = {owner: one for owner, one in closest.items() if owner and owner != key and one > Likeness.ROUGH}
        target = targets(homework[key].rule)[number]
        results[key].append(Result(target, target.share(trap), others, closest.get(None)))
    return results


def searched_rules(homework: Mapping[str, Homework]) -> set[Rule]:
    trapped = {one.rule for one in homework.values() if OWN in one.traps}
    return trapped.union(*(one.searched for one in homework.values()))


def _examples(homework: Mapping[str, Homework]) -> Iterator[Scenario]:
    """All that the search can have shown these learners."""
    for target in (*PAPERS_TARGETS, *(targets(rule)[OWN] for rule in searched_rules(homework))):
        yield from filter(None, map(target.example, SEEDS))
