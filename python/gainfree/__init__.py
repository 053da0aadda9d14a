"""An exact solver for linear arithmetic, fastest on Horn constraints such as `x <= 2*y + z + 1`.

`System` takes Horn rows, `Theory` is arithmetic for a SAT solver of your own, and `gainfree.z3` has z3py's interface
for formulas.

>>> system = System()
>>> x, y = system.int_var("x"), system.int_var("y")
>>> rows = system.add_all([x <= 2 * y + 1, y <= 3])
>>> system.check(), system.greatest(x).value
(True, Fraction(7, 1))
"""

from ._errors import Error, NotHorn, Undecided
from ._evidence import BoundStep, Conflict, Entry
from ._linear import Expr, Row, Var, total
from ._native import VERSION, verify
from ._system import Extreme, System
from ._theory import Theory
from ._variables import Model, Vars

__version__ = VERSION
__all__ = [
    "BoundStep", "Conflict", "Entry", "Error", "Expr", "Extreme", "Model", "NotHorn", "Row", "System", "Theory",
    "Undecided", "Var", "Vars", "total", "verify",
]  # fmt: skip
