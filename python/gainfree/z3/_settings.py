"""Parameters and contexts.

z3 has hundreds of parameters that steer its search. All are accepted here, and those in `DESCRIPTIONS` have an effect.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .. import _native
from .._errors import Z3Exception

__all__ = [
    "Context", "ParamDescrsRef", "ParamsRef", "get_full_version", "get_param", "get_version", "get_version_string",
    "main_ctx", "reset_params", "set_option", "set_param", "set_pp_option",
]  # fmt: skip

NO_TIMEOUT = 2**32 - 1

DESCRIPTIONS: dict[str, tuple[int | bool | str, str]] = {
    "timeout": (NO_TIMEOUT, "the limit on each check, in milliseconds"),
    "random_seed": (0, "the seed of the heuristics, which has to be set before the first check"),
    "core.minimize": (True, "whether unsat cores are minimal"),
    "proof": (False, "whether to record proofs during the search, which spares a second one"),
    "priority": ("lex", "how several objectives bear on each other: lex, box or pareto"),
    "max_args": (128, "how many arguments of a term are printed"),
    "max_depth": (20, "how many levels of a term are printed"),
    "max_visited": (10000, "how many subterms of a term are printed"),
    "max_width": (60, "the width past which a printed term is broken into lines"),
    "rational_to_decimal": (False, "whether fractions are printed as decimals"),
    "precision": (10, "how many places such a decimal has"),
}
DEFAULTS: dict[str, Any] = {name: default for name, (default, _) in DESCRIPTIONS.items()} | {"verbose": 0}

GLOBAL = dict(DEFAULTS)


def _name(key: object) -> str:
    name = str(key).lstrip(":").lower().replace("-", "_")
    module, _, rest = name.partition(".")
    return rest if module in ("opt", "sat", "smt", "solver") and rest in DESCRIPTIONS else name


def _checked(name: str, value: Any) -> Any:
    default = DEFAULTS.get(name)
    if isinstance(default, bool):
        if str(value).lower() not in ("true", "false"):
            raise Z3Exception(f"the parameter {name} is true or false, not {value!r}")
        return str(value).lower() == "true"
    if isinstance(default, int):
        try:
            if int(value) >= 0:
                return int(value)
        except (TypeError, ValueError, OverflowError):
            pass
        raise Z3Exception(f"the parameter {name} is a number that is not negative, not {value!r}")
    if name == "priority" and value not in ("lex", "box", "pareto"):
        raise Z3Exception(f"the priority is lex, box or pareto, not {value!r}")
    return value


def read_params(pairs: Sequence[Any], named: Mapping[str, object]) -> dict[str, Any]:
    """Parameters as z3py takes them: names and values in turn, or as keywords."""
    if len(pairs) == 1 and isinstance(pairs[0], ParamsRef):
        return pairs[0]._values | read_params((), named)
    if len(pairs) % 2:
        raise Z3Exception("each parameter needs a value")
    given = [*zip(pairs[::2], pairs[1::2]), *named.items()]
    return {_name(key): _checked(_name(key), value) for key, value in given}


def set_param(*pairs: object, **named: object) -> None:
    """Sets parameters for all solvers, and for printing."""
    GLOBAL.update(read_params(pairs, named))


set_option = set_pp_option = set_param


def get_param(name: str) -> str:
    """The global value of a parameter, as text."""
    if _name(name) not in GLOBAL:
        raise Z3Exception(f"the parameter {name} has no value")
    value = GLOBAL[_name(name)]
    return str(value).lower() if isinstance(value, bool) else str(value)


def reset_params() -> None:
    """Gives each global parameter its default."""
    GLOBAL.clear()
    GLOBAL.update(DEFAULTS)


class ParamsRef:
    """A set of parameters for `Solver.set`."""

    def __init__(self, ctx: Context | None = None) -> None:
        self._values: dict[str, Any] = {}

    def set(self, name: str, value: object) -> None:
        self._values.update(read_params((name, value), {}))


class ParamDescrsRef:
    """The parameters that have an effect."""

    def size(self) -> int:
        return len(DESCRIPTIONS)

    __len__ = size

    def get_name(self, index: int) -> str:
        return list(DESCRIPTIONS)[index]

    def get_kind(self, name: str) -> int:
        """z3's number for the type of the value."""
        return {int: 0, bool: 1, str: 3}[type(DEFAULTS[name])]

    def get_documentation(self, name: str) -> str:
        return DESCRIPTIONS[name][1]

    def __getitem__(self, key: int | str) -> int | str:
        return self.get_name(key) if isinstance(key, int) else self.get_kind(key)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {text} (default: {default})" for name, (default, text) in DESCRIPTIONS.items())


class Context:
    """A group of solvers that can be interrupted together. Terms belong to none: any solver or thread may use them."""

    def __init__(self, *pairs: object, **named: object) -> None:
        self._params = read_params(pairs, named)
        self._running: set[_native.Solver] = set()

    def interrupt(self) -> None:
        """Stops the checks that other threads are running in this context."""
        for solver in list(self._running):
            solver.interrupt()


_MAIN = Context()


def main_ctx() -> Context:
    """The context of the solvers that are given none."""
    return _MAIN


def get_version() -> tuple[int, int, int, int]:
    """The version of z3 whose interface this is, for programs that ask for a recent one."""
    return (4, 13, 0, 0)


def get_version_string() -> str:
    """The same as text."""
    return ".".join(map(str, get_version()[:3]))


def get_full_version() -> str:
    """The name and the version of this solver."""
    return f"gainfree {_native.VERSION}"
