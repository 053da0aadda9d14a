"""Takes the place of z3py. Only `python -m gainfree.z3` puts this folder on the path."""

import sys

import gainfree.z3

sys.modules["z3"] = gainfree.z3
for part in ("z3", "z3consts", "z3printer", "z3types", "z3util"):
    sys.modules[f"z3.{part}"] = gainfree.z3
    setattr(gainfree.z3, part, gainfree.z3)
