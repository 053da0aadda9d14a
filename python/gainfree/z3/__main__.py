"""Runs a program so that `import z3` gives `gainfree.z3`: in it, in its libraries and in the Pythons that it starts."""

import os
import runpy
import sys

USAGE = "usage: python -m gainfree.z3 (PROGRAM.py | -m MODULE | -c CODE) [ARGUMENT ...]"


def serve() -> None:
    """Puts the folder with our `z3` module before all others, here and for child processes."""
    served = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_served")
    sys.path.insert(1, served)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [served, os.environ.get("PYTHONPATH")]))
    runpy.run_path(os.path.join(served, "z3.py"))


def main(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    if first in ("-h", "--help"):
        print(USAGE, __doc__, sep="\n\n")
        return 0
    if first.startswith("-") and not (first in ("-m", "-c") and len(arguments) > 1):
        print(USAGE, file=sys.stderr)
        return 2
    if not first.startswith("-") and not os.path.exists(first):
        print(f"gainfree.z3: cannot open {first!r}: there is no such file", file=sys.stderr)
        return 2
    serve()
    if first == "-m":
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    elif first == "-c":
        sys.argv = ["-c", *arguments[2:]]
        exec(arguments[1], {"__name__": "__main__"})  # noqa: S102
    else:
        sys.argv = arguments
        sys.path[0] = os.path.dirname(os.path.realpath(first))
        runpy.run_path(first, run_name="__main__")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
