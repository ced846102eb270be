"""The `jostle` command."""

import signal
import sys

from jostle import _native


def main() -> int:
    # Python's own handler would not run before the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["jostle", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
