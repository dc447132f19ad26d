"""The `sweepkit` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Does what the process's arguments ask, and gives the exit status."""
    # Python's own handler would only take note of Ctrl-C, and act when the job is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["sweepkit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
