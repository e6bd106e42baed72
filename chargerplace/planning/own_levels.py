"""The levels that the user sets: each site's own, those of a manual plan, and GPA's one."""

from dataclasses import replace
from functools import cache

import numpy as np

from chargerplace.planning.document import Document
from chargerplace.scenario.editing import nearest_levels, set_max_level
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario

Originals = dict[tuple[str, str], tuple[int, Model]]
"""Each level as it was set, with the model of that time. The key is its kind and its site."""


def common_level(scenario: Scenario) -> int | None:
    """The own level that all candidate sites share, if there are several and they could differ."""
    levels = scenario.sites.level[~scenario.sites.installed & ~scenario.barred]
    return int(levels[0]) if len(levels) > 1 and scenario.model.max_level > 1 and not np.ptp(levels) else None


def with_own_levels(scenario: Scenario, level: int | None) -> Scenario:
    """One level for all candidate sites, or with None as many at each level, in a fixed random order."""
    levels, free = scenario.sites.level.copy(), np.flatnonzero(~scenario.sites.installed & ~scenario.barred)
    spread = 1 + np.arange(len(free)) * scenario.model.max_level // max(1, len(free))
    levels[free] = level or np.random.default_rng(0).permutation(spread)
    return scenario.replace(sites=replace(scenario.sites, level=levels))


def with_level_count(document: Document, count: int, originals: Originals) -> tuple[Document, Originals]:
    """The document with another number of levels, and the originals to give the next call.

    Each level is derived from its original, not from what the last change made of it, so that going back restores it.
    A level that was edited in between is its own original.
    """
    changed, model = document.with_scenario(set_max_level(document.scenario, count)), document.scenario.model
    sites, new_model = changed.scenario.sites, changed.scenario.model
    nearest = cache(lambda level, old, new: int(nearest_levels(level, old, new)))
    kept = {
        key: originals[key] if key in originals and nearest(*originals[key], model) == level else (level, model)
        for key, level in _levels(document).items()
    }
    levels = {key: nearest(*original, new_model) for key, original in kept.items()}
    own = [levels.get(("own", name), level) for name, level in zip(sites.ids, sites.level, strict=True)]
    restored = replace(
        changed,
        scenario=changed.scenario.replace(sites=replace(sites, level=np.array(own, dtype=np.int64))),
        settings=replace(changed.settings, level=levels.get(("gpa", ""))),
        manual=changed.manual and {name: levels.get(("manual", name), 0) for name in changed.manual},
    )
    return restored, kept


def _levels(document: Document) -> dict[tuple[str, str], int]:
    sites = document.scenario.sites
    levels = {("own", sites.ids[row]): int(sites.level[row]) for row in np.flatnonzero(~sites.installed)}
    levels |= {("manual", name): level for name, level in (document.manual or {}).items() if level}
    return levels | ({("gpa", ""): document.settings.level} if document.settings.level else {})
