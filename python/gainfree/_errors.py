"""The exceptions. The native module raises them too."""


class Error(Exception):
    """A call that was refused. The solver is as it was."""


class NotHorn(Error):
    """A row has two heads."""


class Undecided(Error):
    """A check ran out of time, was interrupted by another thread, or met a limit. It can be repeated."""


class Z3Exception(Error):
    """Any error of `gainfree.z3`."""

    @property
    def value(self) -> str:
        return str(self)


class Unsupported(Z3Exception):
    """Something that z3 has, and that is outside gainfree's theories. A second argument is the term at fault."""

    def __str__(self) -> str:
        text = ": ".join(map(str, self.args))
        return text if "unsupported: " in text else f"gainfree does not support {text}"
