"""The `app` command."""

import argparse
import ipaddress
import os
import socket
import sys
import tomllib
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.locations import APP_FOLDER, MAX_VISITORS_VARIABLE, OPEN_VARIABLE
from chargerplace.cli.inputs import SCENARIO_HELP, open_named
from chargerplace.physics.reach import require_solvable

_EVERY_INTERFACE = ("0.0.0.0", "::")
_SETTINGS = Path(".streamlit", "config.toml")


def add_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("scenario", nargs="?", metavar="SCENARIO", help=SCENARIO_HELP)
    command.add_argument(
        "--address",
        metavar="HOST",
        help="where to listen; 0.0.0.0 lets other machines in (default: your Streamlit configuration's, or localhost)",
    )
    command.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    command.add_argument(
        "--max-visitors",
        type=int,
        metavar="N",
        help=f"how many browsers may use the app at once; others wait their turn (default: {limits.VISITORS})",
    )
    command.add_argument("--no-browser", action="store_true", help="only start the server")


def run_app(arguments: Namespace) -> None:
    from streamlit import net_util
    from streamlit.web.cli import main as streamlit

    if arguments.scenario:
        require_solvable(open_named(arguments.scenario).document.scenario)
        os.environ[OPEN_VARIABLE] = arguments.scenario
    if arguments.max_visitors is not None:
        os.environ[MAX_VISITORS_VARIABLE] = str(checks.whole(arguments.max_visitors, "--max-visitors", 1, 100_000))
    flags = ["--server.fileWatcherType=none"]
    if arguments.port is not None:
        flags.append(f"--server.port={checks.whole(arguments.port, 'The port', 1, 65535)}")
    flags += _address_flags(arguments.address)
    if arguments.no_browser:
        flags.append("--server.headless=true")
    # Streamlit would ask the internet for this machine's addresses: to print them, and to judge a connection whose
    # origin is not its host. It has no setting against the latter.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    streamlit(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")


def _address_flags(given: str | None) -> list[str]:
    """Streamlit ranks the app's own settings above the user's, so the user's choice is passed on as a flag."""
    if given is None:
        given = _users_setting("server", "address", "STREAMLIT_SERVER_ADDRESS") or "localhost"
    if not (address := checks.text(given, "The address").strip()):  # Streamlit would listen on every interface.
        raise ScenarioError("The address must not be empty.")
    flags = [f"--server.address={address}"]
    if address in _EVERY_INTERFACE:
        # The address that Streamlit prints, and opens the browser at.
        if not _users_setting("browser", "serverAddress", "STREAMLIT_BROWSER_SERVER_ADDRESS"):
            flags.append("--browser.serverAddress=localhost")
        print(f"Others reach the app by this machine's address or name ({socket.gethostname()}).", file=sys.stderr)
    elif not address.startswith("unix://"):
        _require_own(address)
    if not _is_private(address):
        print(
            "Warning: there is no log-in and no encryption. Anyone who can reach this address can use the app, and "
            "with it this machine's processor, memory and disk. Use it only on a network that you trust.",
            file=sys.stderr,
        )
    return flags


def _users_setting(section: str, name: str, variable: str) -> str | None:
    """From the environment, the working folder or the home folder, in Streamlit's order."""
    if value := os.environ.get(variable):
        return value
    for folder in (Path.cwd(), Path.home()):
        if folder.resolve() != APP_FOLDER.resolve():
            with suppress(OSError, ValueError, LookupError, TypeError):  # Streamlit itself reports a broken file.
                return str(tomllib.loads((folder / _SETTINGS).read_text(encoding="utf-8"))[section][name])
    return None


def _require_own(address: str) -> None:
    try:
        socket.create_server((address, 0), family=socket.AF_INET6 if ":" in address else socket.AF_INET).close()
    except (OSError, TypeError, UnicodeError):
        raise ScenarioError(
            f"Cannot listen on {quoted(address)}. Give a name or address of this machine, without a port."
        ) from None


def _is_private(address: str) -> bool:
    """Whether only this machine can connect."""
    with suppress(ValueError):
        return ipaddress.ip_address(address).is_loopback
    return address == "localhost" or address.startswith("unix://")
