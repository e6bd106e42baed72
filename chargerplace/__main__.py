"""`python -m chargerplace` is the `chargerplace` command."""

import sys

from chargerplace.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
