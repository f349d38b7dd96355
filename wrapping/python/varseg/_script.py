"""What the package's commands share."""

import argparse
import sys
import warnings
from typing import NoReturn


def say(program: str, message: object) -> None:
    # A name in a table must not break the line or steer the terminal.
    print(f"{program}:", "".join(c if c.isprintable() else " " for c in str(message)), file=sys.stderr)


def say_warnings(program: str) -> None:
    warnings.showwarning = lambda message, *where, **more: say(program, f"warning: {message}")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(self.prog.split()[0], f"{message.rstrip('.')}. See {self.prog} --help.")
        sys.exit(2)
