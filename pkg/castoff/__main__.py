"""`python -m castoff`."""

import sys

from castoff.cli import main

if __name__ == "__main__":
    sys.exit(main())
