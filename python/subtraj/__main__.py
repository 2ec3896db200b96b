"""The `subtraj` command."""

import signal
import sys

from . import _core


def main() -> int:
    # Python would hold Ctrl-C back until the command is done.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["subtraj", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
