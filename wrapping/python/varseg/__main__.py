"""The `varseg` command, which is compiled into the extension module."""

import os
import signal
import sys

from varseg import _core


def main() -> int:
    # Python's own handler would wait for the run to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command([os.fsencode(argument) for argument in sys.argv])


if __name__ == "__main__":
    sys.exit(main())
