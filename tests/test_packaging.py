"""Installed outside the checkout, from a built wheel and from a git URL. The dependencies are this environment's."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import tomllib
import venv
from functools import partial
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from playwright.sync_api import expect

from tests.helpers import ROOT
from tools.browser import free_port, server


def call(*command, cwd=None):
    result = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def installed(way, folder):
    """The command, in a new environment."""
    source, environment = folder / "source", folder / "environment"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__"))
    if way == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)
        target = next(folder.glob("*.whl"))
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
            call("git", *step, cwd=source)
        target = f"git+{source.as_uri()}"
    venv.create(environment)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    packages = Path(call(scripts / "python", "-c", "import site; print(site.getsitepackages()[-1])").strip())
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    call(
        scripts / "python",
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-compile",
        "--no-build-isolation",
        "--ignore-installed",
        target,
        cwd=folder,
    )
    shutil.rmtree(source)
    return scripts / "chargerplace"


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    return installed("wheel", tmp_path_factory.mktemp("wheel"))


def test_the_range_of_streamlit_does_not_pass_the_tested_minor_version():
    """The app leans on its internals."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (allowed,) = (one.specifier for one in map(Requirement, declared) if one.name == "streamlit")
    tested = Version(re.search(r"^streamlit==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)[1])
    versions = [Version(f"{major}.{minor}.{patch}") for major in range(4) for minor in range(200) for patch in (0, 9)]
    assert tested in allowed
    assert {version.release[:2] for version in allowed.filter([tested, *versions])} == {tested.release[:2]}


def test_the_wheel_and_the_git_url_give_the_same_files(command, tmp_path):
    def files(script):
        (package,) = script.parent.parent.rglob("site-packages/chargerplace")
        return {path.relative_to(package) for path in package.rglob("*") if "__pycache__" not in path.parts}

    assert files(installed("git", tmp_path)) == files(command) > {Path("_app/app.py")}


def test_the_commands_work_outside_the_checkout(command, tmp_path):
    assert json.loads(call(command, "solve", "warehouse", "--json", cwd=tmp_path))["proven_optimal"]
    call(command, "report", "fig4a", "-o", "report.html", cwd=tmp_path)
    assert (tmp_path / "report.html").stat().st_size > 10**6


def test_the_app_listens_on_localhost_and_brings_the_work_back_after_a_reload_and_a_restart(command, tmp_path, visit):
    running = partial(
        server, tmp_path, [str(command), "app", "paper-small", "--no-browser", "--port"], free_port(), tmp_path
    )
    with running() as address:
        user = visit(server=(address, tmp_path)).sees("The paper's small size").tool("Site").click((150, 150))
        user.page.reload()
        assert len(user.settle().tool("Site").click((50, 50)).scenario.sites) == 10
    with running():
        app = user.page.get_by_test_id("stApp")
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED", timeout=90_000)
        assert len(user.settle().click((250, 50)).scenario.sites) == 11
        user.press("Course", "link").sees("A charger reaches only so far")
    log = (tmp_path / "server.log").read_text()
    assert address in log
    assert "Network URL" not in log
