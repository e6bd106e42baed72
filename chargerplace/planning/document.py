"""A scenario together with the choices made about it: what the app edits, undoes, saves and shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import nearest_levels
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
        if manual is not None:
            old, new = self.scenario.sites, scenario.sites
            if old.ids != new.ids and np.array_equal(old.xy, new.xy):  # The same sites under other names.
                manual = {name: manual[was] for was, name in zip(old.ids, new.ids, strict=True) if was in manual}
            manual = {name: nearest(level) for name, level in manual.items() if name in scenario.sites.index}
        return Document(scenario, settings, manual, self.manual_on)
