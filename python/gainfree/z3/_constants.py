"""The numbers that `kind` gives for operators and sorts, and those of answers."""

from .._native import Kind
from ._terms import SORT_KINDS

__all__ = [
    "Z3_ARRAY_SORT", "Z3_BOOL_SORT", "Z3_BV_SORT", "Z3_DATATYPE_SORT", "Z3_INT_SORT", "Z3_L_FALSE", "Z3_L_TRUE",
    "Z3_L_UNDEF", "Z3_OP_ADD", "Z3_OP_AND", "Z3_OP_ANUM", "Z3_OP_CONST_ARRAY", "Z3_OP_DISTINCT", "Z3_OP_DIV",
    "Z3_OP_DT_CONSTRUCTOR", "Z3_OP_EQ", "Z3_OP_FALSE", "Z3_OP_GE", "Z3_OP_GT", "Z3_OP_IDIV", "Z3_OP_IFF",
    "Z3_OP_IMPLIES", "Z3_OP_IS_INT", "Z3_OP_ITE", "Z3_OP_LE", "Z3_OP_LT", "Z3_OP_MOD", "Z3_OP_MUL", "Z3_OP_NOT",
    "Z3_OP_OR", "Z3_OP_PB_AT_LEAST", "Z3_OP_PB_AT_MOST", "Z3_OP_PB_EQ", "Z3_OP_PB_GE", "Z3_OP_PB_LE", "Z3_OP_POWER",
    "Z3_OP_REM", "Z3_OP_SELECT", "Z3_OP_STORE", "Z3_OP_SUB", "Z3_OP_TO_INT", "Z3_OP_TO_REAL", "Z3_OP_TRUE",
    "Z3_OP_UMINUS", "Z3_OP_UNINTERPRETED", "Z3_OP_XOR", "Z3_REAL_SORT", "Z3_UNINTERPRETED_SORT",
]  # fmt: skip

Z3_OP_TRUE = int(Kind.TRUE)
Z3_OP_FALSE = int(Kind.FALSE)
Z3_OP_EQ = int(Kind.EQ)
Z3_OP_DISTINCT = int(Kind.DISTINCT)
Z3_OP_ITE = int(Kind.ITE)
Z3_OP_AND = int(Kind.AND)
Z3_OP_OR = int(Kind.OR)
Z3_OP_XOR = int(Kind.XOR)
Z3_OP_NOT = int(Kind.NOT)
Z3_OP_IMPLIES = int(Kind.IMPLIES)
Z3_OP_ANUM = int(Kind.NUMBER)
Z3_OP_LE = int(Kind.LE)
Z3_OP_GE = int(Kind.GE)
Z3_OP_LT = int(Kind.LT)
Z3_OP_GT = int(Kind.GT)
Z3_OP_ADD = int(Kind.ADD)
Z3_OP_SUB = int(Kind.SUB)
Z3_OP_UMINUS = int(Kind.NEG)
Z3_OP_MUL = int(Kind.MUL)
Z3_OP_DIV = int(Kind.DIV)
Z3_OP_IDIV = int(Kind.INT_DIV)
Z3_OP_MOD = int(Kind.MOD)
Z3_OP_TO_REAL = int(Kind.TO_REAL)
Z3_OP_TO_INT = int(Kind.TO_INT)
Z3_OP_IS_INT = int(Kind.IS_INT)
Z3_OP_POWER = int(Kind.POWER)
Z3_OP_STORE = int(Kind.STORE)
Z3_OP_SELECT = int(Kind.SELECT)
Z3_OP_CONST_ARRAY = int(Kind.CONST_ARRAY)
Z3_OP_DT_CONSTRUCTOR = int(Kind.ELEMENT)
Z3_OP_PB_AT_MOST = int(Kind.AT_MOST)
Z3_OP_PB_AT_LEAST = int(Kind.AT_LEAST)
Z3_OP_PB_LE = int(Kind.PB_LE)
Z3_OP_PB_GE = int(Kind.PB_GE)
Z3_OP_PB_EQ = int(Kind.PB_EQ)
Z3_OP_UNINTERPRETED = int(Kind.SYMBOL)
# No term here has these.
Z3_OP_IFF = 263
Z3_OP_REM = 524

Z3_UNINTERPRETED_SORT = SORT_KINDS["Uninterpreted"]
Z3_BOOL_SORT = SORT_KINDS["Bool"]
Z3_INT_SORT = SORT_KINDS["Int"]
Z3_REAL_SORT = SORT_KINDS["Real"]
Z3_ARRAY_SORT = SORT_KINDS["Array"]
Z3_DATATYPE_SORT = SORT_KINDS["Enumeration"]
Z3_BV_SORT = 4

Z3_L_FALSE = -1
Z3_L_UNDEF = 0
Z3_L_TRUE = 1
