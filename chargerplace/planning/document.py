"""A scenario together with the choices made about it: what the app edits, undoes, saves and shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted, listed
from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import nearest_levels
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class Document:
    scenario: Scenario
    settings: Settings = field(default_factory=Settings)
    manual: Mapping[str, int] | None = None
    """The user's own plan, by site id, if they have made one."""
    manual_on: bool = False
    """Only under the paper's goal."""

    def __post_init__(self) -> None:
        vars(self).update(manual_on=self.manual_on and not self.settings.covers)

    def with_scenario(self, scenario: Scenario) -> "Document":
        """Another scenario, with the choices cut down to its sites and levels."""
        settings, manual = self.settings, self.manual

        def nearest(level: int) -> int:
            return level and int(nearest_levels(level, self.scenario.model, scenario.model))

        if settings.level is not None:
            settings = replace(settings, level=nearest(settings.level))
        old, new = self.scenario.sites, scenario.sites
        renamed = old.ids != new.ids and np.array_equal(old.xy, new.xy)  # The same sites under other names.
        names = dict(zip(old.ids, new.ids, strict=True)) if renamed else {}
        if manual is not None:
            manual = {names.get(name, name): nearest(level) for name, level in manual.items()}
            manual = {name: level for name, level in manual.items() if name in new.index}
        if settings.previous is not None:
            kept = {names.get(name, name): level for name, level in settings.previous}
            if gone := [name for name in kept if name in old.index and name not in new.index]:
                raise ScenarioError(
                    f"The kept plan has a charger at {listed(gone)}. Rule the site out instead, so that removing the "
                    "charger counts as a change. Or forget the kept plan."
                )
            settings = replace(settings, previous=tuple(same_powers(kept, self.scenario.model, scenario.model).items()))
        return Document(scenario, settings, manual, self.manual_on)

    def kept_but_moved(self, scenario: Scenario) -> list[str]:
        """The sites of the kept plan that stand elsewhere in another scenario."""
        old, new = self.scenario.sites, scenario.sites
        both = (name for name, _ in self.settings.previous or () if name in old.index and name in new.index)
        return [name for name in both if (old.xy[old.index[name]] != new.xy[new.index[name]]).any()]


def same_powers(levels: Mapping[str, int], old: Model, new: Model) -> dict[str, int]:
    """Real chargers' levels after a change of the number of levels. One that would change its power is refused."""
    if old.max_level == new.max_level:
        return dict(levels)
    result = {name: int(nearest_levels(level, old, new)) for name, level in levels.items()}
    changed = [name for name in levels if not np.isclose(result[name] * new.p_min, levels[name] * old.p_min, TIE, 0)]
    if changed:
        raise ScenarioError(
            f"With {counted(new.max_level, 'level')}, none has the power of the earlier plan's charger at "
            f"{listed(changed)}. Keep {old.max_level}, or do without that plan."
        )
    return result
