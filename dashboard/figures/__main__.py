"""python -m dashboard.figures KIND FORMAT: the figure of the saved run on standard input, on standard output.

`elastic solve --figure` runs this as another program, so that `elastic` never imports the dashboard.
"""

import sys

from dashboard.figures import figure
from elastic.errors import InputError
from elastic.storage import loads

if __name__ == "__main__":
    kind, file_format = sys.argv[1:]
    try:
        figure(loads(sys.stdin.buffer.read()), kind).savefig(sys.stdout.buffer, format=file_format)
    except InputError as error:
        sys.exit(str(error))
