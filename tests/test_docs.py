"""The manual's examples run, and it keeps up with the flags and the limits."""

import re
import shlex

import pytest

from chargerplace.basics import limits
from chargerplace.cli.main import main, parser
from chargerplace.solvers.registry import ALGORITHMS
from tests.helpers import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", text(page), re.DOTALL)


@pytest.fixture
def example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "floor.json").write_text(blocks("files.md", "json")[0])
    (tmp_path / "tags.csv").write_text("tag,x,y\na,0,0\nb,12,3\nc,5,9\n")
    known = dict(ALGORITHMS)
    yield
    ALGORITHMS.clear()
    ALGORITHMS.update(known)


@pytest.mark.parametrize("page", sorted(name for name in PAGES if blocks(name, "python")))
def test_the_examples_run(page, example_files):
    namespace = {}
    for code in blocks(page, "python"):
        exec(code, namespace)
    assert "chargerplace" in namespace
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("chargerplace "):
            assert main(shlex.split(line, comments=True)[1:]) == 0, line


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    assert [link for link in re.findall(r"\]\(([^)#]+)", text(page)) if not (PAGES[page].parent / link).exists()] == []


def test_every_flag_algorithm_and_count_limit_is_documented():
    (commands,) = parser()._subparsers._group_actions
    flags = {flag for one in commands.choices.values() for action in one._actions for flag in action.option_strings}
    assert [flag for flag in flags - {"-h", "--help"} if f"`{flag}" not in "".join(map(text, PAGES))] == []
    assert all(f"| `{name}` |" in text("model.md") for name in ALGORITHMS)
    for name, value in vars(limits).items():
        if name.isupper() and isinstance(value, int):
            assert (f"{value // 2**20} MB" if name.endswith("BYTES") else f"{value:,}") in text("files.md"), name
