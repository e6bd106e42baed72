import ast
import subprocess
import sys

import chargerplace
from tests.helpers import ROOT

# A module may import from its own entry and from those before it.
LAYERS = """basics scenario physics solvers planning analysis lessons files drawings importing figures report __init__
cli ui __main__""".split()  # noqa: SIM905
WITHOUT_GEOMETRY = ("chargerplace.scenario.model", "chargerplace.physics.table")
MODULES = {
    path.relative_to(ROOT / "chargerplace"): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "chargerplace").rglob("*.py")
}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def layer_of(name):
    part = name.split(".")[1]
    return part if part in LAYERS else "__init__"


def test_imports_run_one_way():
    for path, tree in MODULES.items():
        own = path.parts[0].removesuffix(".py")
        for name in imports(tree):
            if name.startswith("chargerplace."):
                assert LAYERS.index(layer_of(name)) <= LAYERS.index(own), f"{path} imports {name}"
                geometry = layer_of(name) in ("scenario", "physics") and not name.startswith(WITHOUT_GEOMETRY)
                assert own != "solvers" or not geometry, f"{path} imports {name}"
                assert path.parts[:2] != ("ui", "core") or layer_of(name) != "ui" or ".ui.core." in name, path
            assert not name.startswith("streamlit") or own in ("ui", "cli"), f"{path} imports Streamlit"


def test_pages_hold_only_layout():
    for path in [ROOT / "app.py", *(ROOT / "pages").glob("*.py")]:
        assert all(
            name.startswith(("streamlit", "chargerplace.ui"))
            for name in imports(ast.parse(path.read_text(encoding="utf-8")))
        ), path


def test_the_library_loads_without_the_heavy_packages():
    code = (
        "import chargerplace, sys; print([m for m in ('streamlit', 'numba', 'pandas', 'plotly') if m in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"


def test_the_public_names():
    assert chargerplace.__all__ == [
        "Model",
        "Plan",
        "Scenario",
        "ScenarioError",
        "ScenarioWarning",
        "cover",
        "load",
        "plot",
        "save",
        "solve",
        "sweep",
    ]
