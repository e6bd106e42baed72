"""The compiled kernels' cache on disk heals when it is damaged, and follows all that a kernel reads."""

import ast
import errno
import importlib
import os
import sys

import pytest

from tests.helpers import ROOT

SOURCES = {
    "trial_constants": "import numpy as np\nDIRECT = 1\nDEEP = 10\nDOTTED = 100\nTABLE = np.array([1000])\nDEFAULT = 0",
    "trial_helpers": """
from chargerplace.solvers.compiled import helper
from trial_constants import DEEP, DEFAULT

@helper
def inner(extra=DEFAULT):
    return DEEP + extra

@helper
def outer():
    return inner() + 0
""",
    "trial_kernel": """
import trial_constants
from chargerplace.solvers.compiled import Kernel
from trial_constants import DIRECT, TABLE
from trial_helpers import outer

@Kernel
def total(x):
    return x + DIRECT + outer() + trial_constants.DOTTED + TABLE[0]
""",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Import and call a kernel as a new process would. It gives the result, and whether the cache was used."""
    for name, source in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def call():
        kernel = importlib.import_module("trial_kernel").total.compiled()
        result = kernel(0)
        for name in SOURCES:
            del sys.modules[name]
        return result, bool(kernel.dispatcher.stats.cache_hits)

    assert call() == (1111, False)
    return call


def zeros_in_the_machine_code(content):
    """The file still unpickles."""
    place = content.find(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 2
    return content[:place] + bytes(64) + content[place + 64 :]


@pytest.mark.parametrize("ending", ["nbi", "nbc", "sha256"])
def test_a_damaged_file_is_compiled_and_written_again(start, tmp_path, ending):
    for damage in (lambda _: b"", lambda old: old[: len(old) // 2], lambda _: b"garbage", zeros_in_the_machine_code):
        (path,) = tmp_path.rglob(f"*.{ending}")
        path.write_bytes(damage(path.read_bytes()))
        assert [start(), start()] == [(1111, False), (1111, True)]


@pytest.mark.parametrize("ending", ["nbi", "nbc", "sha256"])
def test_a_cache_that_cannot_be_written_costs_only_time(start, tmp_path, ending):
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.unlink()
    path.mkdir()
    assert start() == (1111, False)


def test_a_full_disk_costs_only_time(start, tmp_path, monkeypatch):
    def replace(source, target, real=os.replace):
        if target.endswith(".nbc"):
            raise OSError(errno.ENOSPC, "No space left on device")
        real(source, target)

    next(tmp_path.rglob("*.nbc")).unlink()
    monkeypatch.setattr(os, "replace", replace)
    assert start() == (1111, False)


def test_a_change_in_the_kernels_folder_is_noticed(start, tmp_path):
    for name, old, new, expected in (
        ("trial_constants", "DIRECT = 1", "DIRECT = 2", 1112),
        ("trial_constants", "DEEP = 10", "DEEP = 20", 1122),
        ("trial_constants", "DOTTED = 100", "DOTTED = 200", 1222),
        ("trial_constants", "[1000]", "[2000]", 2222),
        ("trial_constants", "DEFAULT = 0", "DEFAULT = 1", 2223),
        ("trial_helpers", "+ 0", "+ 1", 2224),
    ):
        path = tmp_path / f"{name}.py"
        path.write_text(path.read_text().replace(old, new))
        assert [start(), start()] == [(expected, False), (expected, True)]


def test_no_kernel_reads_a_constant_or_a_helper_that_the_cache_does_not_watch():
    checked = 0
    for path in (ROOT / "chargerplace").rglob("*.py"):
        tree, own_folder = ast.parse(path.read_text()), ".".join(path.parent.relative_to(ROOT).parts)
        foreign = {
            alias.name
            for node in tree.body
            if isinstance(node, ast.ImportFrom) and node.module.startswith("chargerplace")
            if node.module.rpartition(".")[0] != own_folder
            for alias in node.names
        }
        for function in tree.body:
            if {"Kernel", "helper"} & {ast.unparse(one) for one in getattr(function, "decorator_list", [])}:
                read = {node.id for line in function.body for node in ast.walk(line) if isinstance(node, ast.Name)}
                assert not read & foreign, f"{path}: {function.name}"
                checked += 1
    assert checked > 10
