"""Where the app's scripts and samples are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SAMPLE_FOLDER = APP_FOLDER / "sample_data"

OPEN_VARIABLE = "CHARGERPLACE_OPEN"
"""The environment variable through which `chargerplace app SCENARIO` tells the app what to open."""
MAX_VISITORS_VARIABLE = "CHARGERPLACE_MAX_VISITORS"
"""And the one for `--max-visitors`."""
