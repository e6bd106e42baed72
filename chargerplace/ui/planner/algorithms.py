"""The list of algorithms, and the levels that the chosen one is given."""

import streamlit as st

from chargerplace.analysis.explaining.compare import VARIANTS, variant_of
from chargerplace.basics.wording import counted
from chargerplace.planning.own_levels import Originals, common_level, with_level_count, with_own_levels
from chargerplace.solvers.registry import ALGORITHMS, IAA
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace

_ORIGINALS = "original-levels"


def show_algorithms(workspace: Workspace) -> None:
    settings, method = workspace.settings, workspace.settings.method
    offered = [*ALGORITHMS.values(), *([IAA] if settings.previous is not None or method is IAA else [])]
    groups = {
        heading: {one.name: one.title for one in offered if variant_of(one) == variant}
        for variant, heading in VARIANTS.items()
    }
    widgets.grouped_choice(
        "Algorithm", "algorithm", method.name, groups, lambda name: workspace.configure(algorithm=name)
    )
    text.show(text.quiet(f"{method.does} {method.guarantee}"))
    with st.container(gap="xsmall"):
        if method.levels == "one":
            _one_level(workspace)
        if method.seeded:
            widgets.whole("Seed", "seed", settings.seed, lambda seed: workspace.configure(seed=seed))
        if method.levels == "own":
            show_own_levels(workspace)


def _one_level(workspace: Workspace) -> None:
    levels = {0: "Whichever does best"} | {h: str(h) for h in range(1, workspace.scenario.model.max_level + 1)}
    chosen = workspace.settings.level or 0
    widgets.choice(
        "Level of every charger (h)", "level", chosen, levels, lambda h: workspace.configure(level=h or None)
    )


def show_own_levels(workspace: Workspace) -> None:
    def set_all(level: int | None) -> None:
        st.session_state.pop(_ORIGINALS, None)
        workspace.edit(lambda scenario: with_own_levels(scenario, level))

    common = common_level(workspace.scenario)
    titles = {h: f"All at level {h}" for h in range(1, workspace.scenario.model.max_level + 1)}
    widgets.choice(
        "Each site's own level", "own", common, titles, set_all, placeholder="Use the Level tool, or set all"
    )
    widgets.button("Mix the levels", lambda: set_all(None), type="primary" if common else "secondary", width="stretch")
    if common:
        text.note("All own levels are equal, so this is the uniform case: the greedy rules give GPA's plan.", "warning")


def show_level_count(workspace: Workspace) -> None:
    def change(count: int) -> None:
        before, work = workspace.scenario, (workspace.openings, workspace.building.shown)
        originals: dict[object, Originals] = st.session_state.setdefault(_ORIGINALS, {})
        document, kept = with_level_count(workspace.document, count, originals.get(work, {}))
        workspace.commit(document)
        st.session_state[_ORIGINALS] = {work: kept}
        lowered = 0 if before.data_sheet else int((before.sites.level > count).sum())
        if lowered and workspace.settings.uses_own_levels:
            words = f"The own level of {counted(lowered, 'site')} came down to {count}. More levels bring it back."
            workspace.notice = Notice("info", words)

    top = workspace.scenario.model.max_level
    widgets.whole("Power levels (L)", "levels", top, lambda count: workspace.attempt(lambda: change(count)))
