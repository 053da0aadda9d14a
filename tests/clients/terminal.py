"""Runs gainfree on a pseudo-terminal: the marker under an error, the line of progress, and Ctrl-C.

Usage: python tests/clients/terminal.py PATH_TO_BINARY
"""

import os
import pty
import select
import sys

PATIENCE = 60


def expect(terminal, text):
    """Reads up to and including the text."""
    seen = b""
    while not seen.endswith(text.replace("\n", "\r\n").encode()):
        assert select.select([terminal], [], [], PATIENCE)[0], f"no {text!r} in {seen!r}"
        seen += os.read(terminal, 1)


def main(binary):
    child, terminal = pty.fork()
    if child == 0:
        os.execv(binary, [binary])
    os.write(terminal, b"(check-sat)\n(assert (or false wrong))\n")
    expect(terminal, 'unknown symbol `wrong`")\n    2 | (assert (or false wrong))\n' + " " * 26 + "^\n")

    pigeons = [f"p{index}" for index in range(30)]
    lines = [f"(declare-const {name} Int) (assert (< 0 {name} 30))" for name in pigeons]
    holes = " ".join(f"(* 9 {name})" for name in pigeons)
    os.write(terminal, "\n".join([*lines, f"(assert (distinct {holes})) (check-sat)\n"]).encode())
    expect(terminal, "\r\x1b[Kworking: ")
    expect(terminal, " conflicts")

    os.write(terminal, b"\x03")
    expect(terminal, "\r\x1b[Kunknown\ngainfree: unknown: interrupted\n")
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 130
    print("terminal: ok")


if __name__ == "__main__":
    main(sys.argv[1])
