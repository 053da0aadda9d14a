"""The `gainfree` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # Python's handler would only make a note for the interpreter, which does not run while the command does.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["gainfree" if __name__ == "__main__" else sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
