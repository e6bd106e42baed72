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
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.helpers import ROOT
from tools.browser import server


def call(*command, cwd=None):
    result = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def command(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    source, environment = folder / "source", folder / "environment"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__"))
    if request.param == "wheel":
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
        "--no-build-isolation",
        "--ignore-installed",
        target,
        cwd=folder,
    )
    shutil.rmtree(source)
    return scripts / "chargerplace"


def test_the_range_of_streamlit_does_not_pass_the_tested_minor_version():
    """The app leans on its internals."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (allowed,) = (one.specifier for one in map(Requirement, declared) if one.name == "streamlit")
    tested = Version(re.search(r"^streamlit==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)[1])
    versions = [Version(f"{major}.{minor}.{patch}") for major in range(4) for minor in range(200) for patch in (0, 9)]
    assert tested in allowed
    assert {version.release[:2] for version in allowed.filter([tested, *versions])} == {tested.release[:2]}


def test_solve_and_report_work_with_the_samples(command, tmp_path):
    assert json.loads(call(command, "solve", "warehouse", "--json", cwd=tmp_path))["proven_optimal"]
    call(command, "report", "fig4a", "-o", "report.html", cwd=tmp_path)
    assert (tmp_path / "report.html").stat().st_size > 10**6


def test_the_app_works_and_listens_on_localhost_only(command, tmp_path, visit):
    with server(tmp_path, [str(command), "app", "--no-browser", "--port"], folder=tmp_path) as address:
        user = visit(server=(address, tmp_path)).sees("Proven optimal")
        assert user.graph("graph.data.length") > 3
        assert user.open("Counterexamples").page.locator(".cp-plot").count() > 0
    log = (tmp_path / "server.log").read_text()
    assert address in log
    assert "Network URL" not in log
