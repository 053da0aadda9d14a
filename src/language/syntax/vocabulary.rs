//! The names that SMT-LIB's theories have, and which of them a logic leaves to the script.

use crate::language::term::{Op, Sort};

#[inline]
pub(super) fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "<=" => Op::Le,
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "/" => Op::Div,
        "<" => Op::Lt,
        ">" => Op::Gt,
        "=" => Op::Eq,
        ">=" => Op::Ge,
        "or" => Op::Or,
        "=>" => Op::Implies,
        "and" => Op::And,
        "not" => Op::Not,
        "ite" => Op::Ite,
        "xor" => Op::Xor,
        "distinct" => Op::Distinct,
        "to_real" => Op::ToReal,
        _ => return None,
    })
}

/// The operators whose names a script may give a meaning of its own in any logic.
pub(super) fn optional_operator(name: &str) -> Option<Op> {
    [Op::Abs, Op::IntDiv, Op::Mod, Op::ToInt, Op::IsInt, Op::Select, Op::Store].into_iter().find(|op| op.name() == name)
}

/// The theories that the solver lacks, each with its names in SMT-LIB and in z3. A final `*` stands for any ending.
const FOREIGN: [(&str, &str); 11] = [
    (
        "bit-vectors",
        "bv* ubv_to_int sbv_to_int nat2bv int2bv int_to_bv concat extract repeat rotate_left rotate_right \
        ext_rotate_left ext_rotate_right sign_extend zero_extend bit0 bit1 bit2bool mkbv",
    ),
    ("strings and sequences", "str.* re.* seq.* int.* char char.* Char"),
    (
        "floating point",
        "fp fp.* to_fp to_fp_unsigned RNE RNA RTP RTN RTZ roundNearest* roundToward* +oo -oo +zero -zero NaN",
    ),
    (
        "nonlinear arithmetic",
        "real.* exp ln log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh atan2 \
        arctan2 pi euler root-obj complex.* iand pow2",
    ),
    ("finite fields", "ff.*"),
    ("sets", "set.* union intersection setminus complement subset set-has-size card"),
    ("z3's operators on arrays", "map default const as-array array-ext"),
    ("z3's lists and datatypes", "nil insert head tail is-nil is-insert is update-field case-def recfun-num-rounds"),
    ("z3's relations", "partial-order linear-order tree-order piecewise-linear-order transitive-closure ac-op"),
    ("z3's division by zero", "/0 div0 mod0 rem0 ^0"),
    ("higher-order functions", "lambda choice @"),
];

/// What a name of another theory, or a binder, is called in a message.
pub(super) fn foreign(name: &str) -> Option<String> {
    let fits = |pattern: &str| pattern.strip_suffix('*').map_or(pattern == name, |start| name.starts_with(start));
    match name {
        "forall" | "exists" => Some("quantifiers".into()),
        "_" => Some("indexed identifiers".into()),
        "divisible" => Some("`divisible` without its index".into()),
        _ => FOREIGN.iter().find(|entry| entry.1.split(' ').any(fits)).map(|entry| format!("`{name}` ({})", entry.0)),
    }
}

/// Whether SMT-LIB or z3 has a sort of this name, without arguments, that the solver lacks.
pub(super) fn is_foreign_sort(name: &str) -> bool {
    name.starts_with("Float")
        || matches!(name, "String" | "StringSequence" | "Unicode" | "RegLan" | "RoundingMode" | "Complex" | "Proof")
}

pub(super) fn built_in_sort(name: &str) -> Option<Sort> {
    match name {
        "Int" => Some(Sort::Int),
        "Real" => Some(Sort::Real),
        "Bool" => Some(Sort::Bool),
        _ => None,
    }
}

/// The arithmetic that a logic has. What it lacks can still be used, until the script takes its name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Logic {
    ints: bool,
    reals: bool,
}

impl Logic {
    pub const ALL: Self = Self { ints: true, reals: true };

    pub fn named(name: &str) -> Self {
        let has = |parts: [&str; 3]| ["ALL", "IRA"].iter().chain(&parts).any(|part| name.contains(part));
        Self { ints: has(["LIA", "NIA", "IDL"]), reals: has(["LRA", "NRA", "RDL"]) }
    }

    pub fn has_real_numerals(self) -> bool {
        self.reals && !self.ints
    }

    pub fn has_sort(self, sort: Sort) -> bool {
        match sort {
            Sort::Int => self.ints,
            Sort::Real => self.reals,
            _ => true,
        }
    }

    pub fn has_operator(self, op: Op) -> bool {
        match op {
            Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Add | Op::Sub | Op::Mul => self.ints || self.reals,
            Op::Div => self.reals,
            Op::ToReal => self.ints && self.reals,
            _ => true,
        }
    }
}
