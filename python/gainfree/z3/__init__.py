"""z3py's interface, for linear arithmetic, functions, enumerations and arrays.

`from gainfree.z3 import *` takes the place of `from z3 import *`. `python -m gainfree.z3 program.py` runs a program
without even that change. A name outside these theories raises `Unsupported` when it is called.

>>> x, y = Ints("x y")
>>> solve(x + y == 10, x - y == 4)
[x = 7, y = 3]
"""

# Programs have come to rely on getting these from z3py.
import math as math
import sys as sys
from fractions import Fraction as Fraction
from typing import Any as _Any

from .._errors import Unsupported as Unsupported
from .._errors import Z3Exception as Z3Exception
from ._build import *
from ._constants import *
from ._declare import *
from ._model import *
from ._optimize import *
from ._parse import *
from ._queries import *
from ._results import *
from ._settings import *
from ._shortcuts import *
from ._solver import *
from ._terms import *
from ._unsupported import *


def __getattr__(name: str) -> _Any:
    if name.startswith("Z3_"):
        raise AttributeError(f"gainfree does not support z3's C interface, of which {name} is a part")
    raise AttributeError(f"module 'gainfree.z3' has no attribute {name!r}")
