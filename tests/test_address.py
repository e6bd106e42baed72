"""Where `chargerplace app` listens. A server is started only on loopback addresses."""

import socket
import sys
import time
from pathlib import Path

import pytest
from streamlit import net_util
from streamlit.web import cli
from streamlit.web.server import server_util

from chargerplace.cli.main import main
from tests.helpers import ROOT
from tools.browser import server


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Write an address into the user's configuration in the home folder or the working folder."""
    for name in ("home", "work"):
        (tmp_path / name / ".streamlit").mkdir(parents=True)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.delenv("STREAMLIT_SERVER_ADDRESS", raising=False)
    return lambda name, address: (tmp_path / name / ".streamlit/config.toml").write_text(
        f'[server]\naddress = "{address}"\n'
    )


@pytest.fixture
def started(places, monkeypatch):
    """The options that Streamlit would be started with."""
    calls = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: pytest.fail("Streamlit looked its address up."))
    monkeypatch.setattr(cli, "main", lambda arguments, **_: calls.append(arguments))

    def options(*flags):
        assert main(["app", *flags]) == 0
        return dict(flag.removeprefix("--").split("=") for flag in calls[-1][2:])

    return options


def test_the_nearest_choice_wins_and_localhost_is_the_default(places, started, monkeypatch, capsys):
    assert started()["server.address"] == "localhost"
    places("home", "127.0.0.1")
    assert started()["server.address"] == "127.0.0.1"
    places("work", "localhost")
    assert started()["server.address"] == "localhost"
    monkeypatch.chdir(ROOT)  # The checkout's settings are the app's, not the user's.
    assert started()["server.address"] == "127.0.0.1"
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "localhost")
    assert started()["server.address"] == "localhost"
    assert started("--address", "127.0.0.1")["server.address"] == "127.0.0.1"
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("by_flag", [True, False])
def test_letting_others_in_gives_a_warning_and_no_look_up_on_the_internet(places, started, capsys, by_flag):
    places("home", "localhost" if by_flag else "0.0.0.0")
    options = started("--address", "0.0.0.0") if by_flag else started()
    assert (options["server.address"], options["browser.serverAddress"]) == ("0.0.0.0", "localhost")
    assert "there is no log-in" in capsys.readouterr().err
    assert not server_util.is_url_from_allowed_origins("http://elsewhere.invalid")


def test_a_cap_of_no_visitors_is_refused(started, capsys):
    assert main(["app", "--max-visitors", "0"]) == 2
    assert "--max-visitors must be a whole number from 1" in capsys.readouterr().err


@pytest.mark.parametrize(("address", "message"), [(" ", "must not be empty"), ("127.0.0.1", "Cannot listen on")])
def test_an_address_that_cannot_be_used_is_refused(started, monkeypatch, capsys, address, message):
    def unavailable(*_, **__):
        raise OSError

    monkeypatch.setattr(socket, "create_server", unavailable)
    assert main(["app", "--address", address]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_the_server_takes_the_users_own_address(places, tmp_path, monkeypatch):
    places("work", "127.0.0.1")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command = [sys.executable, "-m", "chargerplace", "app", "--no-browser", "--port"]
    with server(tmp_path, command, folder=tmp_path / "work"):
        for _ in range(600):
            if "URL" in (log := (tmp_path / "server.log").read_text()):
                break
            time.sleep(0.1)
    assert "URL: http://127.0.0.1:" in log
