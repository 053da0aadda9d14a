//! The operators, with their names and their numbers of arguments.

use std::fmt;

/// An operator, with the arguments that SMT-LIB allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `not`
    Not,
    /// `and`
    And,
    /// `or`
    Or,
    /// `=>`
    Implies,
    /// `xor`
    Xor,
    /// `ite`, of any sort
    Ite,
    /// `=`, of any sort
    Eq,
    /// `distinct`
    Distinct,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `+`
    Add,
    /// `-`, which negates a single argument
    Sub,
    /// `*`, where all arguments but one are constants, or choices among constants
    Mul,
    /// `/`, by constants. By 0, it is some function of the dividend, and so are `div` and `mod`.
    Div,
    /// `to_real`
    ToReal,
    /// `abs`
    Abs,
    /// `div`, of an Int by Int constants. The remainder is never negative.
    IntDiv,
    /// `mod`, the remainder of `div`
    Mod,
    /// `to_int`, which rounds down
    ToInt,
    /// `is_int`
    IsInt,
    /// `(_ divisible n)`, whose arguments are the term and then the constant `n`
    Divisible,
    /// An application, whose arguments are the function and then those of the function
    Apply,
    /// `select`, of an array and an index
    Select,
    /// `store`, of an array, an index and an element
    Store,
}

impl Op {
    /// The least and the greatest number of arguments.
    pub(super) fn arity(self) -> (usize, usize) {
        match self {
            Self::Not | Self::ToReal | Self::Abs | Self::ToInt | Self::IsInt => (1, 1),
            Self::Mod | Self::Divisible | Self::Select => (2, 2),
            Self::Ite | Self::Store => (3, 3),
            Self::And | Self::Or => (0, usize::MAX),
            Self::Add | Self::Sub | Self::Mul | Self::Apply => (1, usize::MAX),
            _ => (2, usize::MAX),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Implies => "=>",
            Self::Xor => "xor",
            Self::Ite => "ite",
            Self::Eq => "=",
            Self::Distinct => "distinct",
            Self::Le => "<=",
            Self::Lt => "<",
            Self::Ge => ">=",
            Self::Gt => ">",
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::ToReal => "to_real",
            Self::Abs => "abs",
            Self::IntDiv => "div",
            Self::Mod => "mod",
            Self::ToInt => "to_int",
            Self::IsInt => "is_int",
            Self::Divisible => "divisible",
            Self::Apply => "apply",
            Self::Select => "select",
            Self::Store => "store",
        }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
