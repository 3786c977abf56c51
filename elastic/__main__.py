"""`python -m elastic`, the same as the `elastic` command."""

import sys

from elastic.cli import main

if __name__ == "__main__":
    sys.exit(main())
