"""z3py's names for what is outside our theories.

They can be imported, since a library often names more than one program uses. Each is a class without instances, so
`isinstance` is false and a call raises `Unsupported`. The tests for such terms are always false.
"""

from __future__ import annotations

from typing import NoReturn

from .._errors import Unsupported

_NAMES = {
    "bit-vectors": """BV2Int BVAddNoOverflow BVAddNoUnderflow BVMulNoOverflow BVMulNoUnderflow BVRedAnd BVRedOr
        BVSDivNoOverflow BVSNegNoOverflow BVSubNoOverflow BVSubNoUnderflow BitVec BitVecNumRef BitVecRef BitVecSort
        BitVecSortRef BitVecVal BitVecs Concat Extract Int2BV LShR RepeatBitVec RotateLeft RotateRight SRem SignExt UDiv
        UGE UGT ULE ULT URem ZeroExt BvNand BvNor BvXnor""",
    "floating-point numbers": """FP FPNumRef FPRMRef FPRef FPSort FPSortRef FPVal FPs Float128 Float16 Float32 Float64
        FloatDouble FloatHalf FloatQuadruple FloatSingle RNA RNE RTN RTP RTZ RoundNearestTiesToAway
        RoundNearestTiesToEven RoundTowardNegative RoundTowardPositive RoundTowardZero fpAbs fpAdd fpBVToFP fpDiv fpEQ
        fpFMA fpFP fpFPToFP fpGEQ fpGT fpInfinity fpIsInf fpIsNaN fpIsNegative fpIsNormal fpIsPositive fpIsSubnormal
        fpIsZero fpLEQ fpLT fpMax fpMin fpMinusInfinity fpMinusZero fpMul fpNEQ fpNaN fpNeg fpPlusInfinity fpPlusZero
        fpRealToFP fpRem fpRoundToIntegral fpSignedToFP fpSqrt fpSub fpToFP fpToFPUnsigned fpToIEEEBV fpToReal fpToSBV
        fpToUBV fpUnsignedToFP fpZero FPRMSortRef get_default_fp_sort get_default_rounding_mode set_default_fp_sort
        set_default_rounding_mode set_fpa_pretty""",
    "strings and sequences": """AllChar CharSort CharVal Complement Contains Diff Empty Full InRe IndexOf IntToStr
        Intersect LastIndexOf Length Loop Option Plus PrefixOf Range Re ReRef ReSort Replace SeqFoldLeft SeqMap SeqRef
        SeqSort SeqSortRef Star StrFromCode StrToCode StrToInt String StringSort StringVal Strings SubSeq SubString
        SuffixOf Union Unit CharFromBv CharIsDigit CharRef CharSortRef CharToBv CharToInt ReSortRef SeqFoldLeftI
        SeqMapI SeqPower""",
    "quantifiers": """Exists ForAll Lambda MultiPattern PatternRef QuantifierRef RealVar RealVarVector Var get_var_index
        substitute_funs substitute_vars""",
    "nonlinear arithmetic": "AlgebraicNumRef Cbrt Sqrt",
    "datatypes with fields": "CreatePolymorphicDatatype DatatypeSort DeclareTypeVar DisjointSum TupleSort",
    "recursive functions and relations": """Fixedpoint LinearOrder PartialOrder PiecewiseLinearOrder RecAddDefinition
        RecFunction TransitiveClosure TreeOrder""",
    "complex numbers": "Complex ComplexRef ComplexSort ComplexSortRef ComplexVal Complexes ImagPart RealPart",
    "finite domains, fields and sets": """FiniteDomainNumRef FiniteDomainRef FiniteDomainSort FiniteDomainSortRef
        FiniteDomainVal FiniteFieldBitsum FiniteFieldElem FiniteFieldElems FiniteFieldRef FiniteFieldSort
        FiniteFieldSortRef FiniteFieldVal FiniteSetDifference FiniteSetEmpty FiniteSetFilter FiniteSetIntersect
        FiniteSetMap FiniteSetMember FiniteSetRange FiniteSetRef FiniteSetSize FiniteSetSort FiniteSetSortRef
        FiniteSetSubset FiniteSetUnion In Singleton""",
    "operations on all elements of an array": """AsArray Default Ext IsSubset Map SetComplement SetDifference
        SetIntersect SetUnion get_as_array_func get_map_func""",
    "goals and probes": "ApplyResult Cond FailIf Goal Probe Simplifier When describe_probes describe_tactics tactics",
    "callbacks from the search": "OnClause PropagateFunction UserPropagateBase",
}
_TESTS = """algebraic_value as_array bv bv_sort bv_value default finite_domain finite_domain_sort finite_domain_value fp
    fp_sort fp_value fprm fprm_sort fprm_value map pattern probe quantifier re seq string string_value var complex
    complex_sort finite_set finite_set_sort"""


def _refusal(name: str, subject: str) -> type:
    def refuse(cls: type, *args: object, **named: object) -> NoReturn:
        raise Unsupported(f"{subject}, which {name} needs")

    return type(name, (), {"__new__": refuse, "__doc__": f"Raises `Unsupported`: gainfree has no {subject}."})


def _never(a: object) -> bool:
    """False: gainfree has no such terms."""
    return False


_DEFINED: dict[str, object] = {name: _refusal(name, subject) for subject in _NAMES for name in _NAMES[subject].split()}
_DEFINED |= {f"is_{name}": _never for name in _TESTS.split()}
globals().update(_DEFINED)
__all__ = list(_DEFINED)
