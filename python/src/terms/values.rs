//! Computing with values: the terms that a model gives, and that have `is_value` set.

use gainfree::Rational;
use hashbrown::HashSet;
use num_rational::BigRational;

use super::node::{Kind, Node};
use super::sort::Sort;

/// The bits past which a power is left as it is written.
const POWER_BITS: u64 = 1 << 20;

/// The value of a symbol that nothing constrains. For a function, that of its applications.
pub fn default(sort: &Sort) -> Node {
    match sort {
        Sort::Bool => Node::truth(false),
        Sort::Int | Sort::Real => Node::number(0, sort),
        Sort::Declared(_) => Node::element(0, sort),
        Sort::Array(parts) => Node::application(Kind::ConstArray, sort.clone(), [default(&parts[1])]),
        Sort::Function(parts) => default(&parts[parts.len() - 1]),
    }
}

/// Whether two terms of one sort are equal, if that shows without a model. An array has many ways to be written.
pub fn equal(left: &Node, right: &Node) -> Option<bool> {
    if left == right {
        return Some(true);
    }
    if !left.is_value || !right.is_value {
        return None;
    }
    let Sort::Array(parts) = &left.sort else { return Some(false) };
    let (mut indices, mut seen, mut defaults) = (Vec::<&Node>::new(), HashSet::new(), Vec::new());
    let has_aliases = matches!(parts[0], Sort::Array(_));
    for mut array in [left, right] {
        while array.kind == Kind::Store {
            let index = &array.args[1];
            if seen.insert(index) && !(has_aliases && indices.iter().any(|known| equal(known, index) == Some(true))) {
                indices.push(index);
            }
            array = &array.args[0];
        }
        defaults.push(&array.args[0]);
    }
    let agree_elsewhere = indices.len() as u64 == parts[0].cardinality() || equal(defaults[0], defaults[1])?;
    Some(
        agree_elsewhere && indices.iter().all(|index| equal(&select(left, index), &select(right, index)) == Some(true)),
    )
}

/// An element of an array, read past the stores that are known to be elsewhere.
pub fn select(mut array: &Node, index: &Node) -> Node {
    loop {
        match array.kind {
            Kind::ConstArray => return array.args[0].clone(),
            Kind::Store if let Some(is_there) = equal(&array.args[1], index) => {
                if is_there {
                    return array.args[2].clone();
                }
                array = &array.args[0];
            }
            _ => return Node::application(Kind::Select, array.sort.parts()[1].clone(), [array.clone(), index.clone()]),
        }
    }
}

/// `/`, `div` or `mod`. Requires a divisor that is not 0. The remainder is never negative.
pub fn divide(kind: Kind, dividend: &Rational, divisor: &Rational) -> Rational {
    let exact = dividend / divisor;
    let quotient = if divisor.is_positive() { exact.floor() } else { exact.ceil() };
    match kind {
        Kind::IntDiv => quotient,
        Kind::Mod => dividend - &(divisor * &quotient),
        _ => exact,
    }
}

/// A power with a whole exponent, if it is defined, is of the sort, and is not huge.
pub fn power(base: &Rational, exponent: &Rational, sort: &Sort) -> Option<Rational> {
    let exponent = i32::try_from(exponent.to_i64().filter(|_| exponent.is_integer())?).ok()?;
    let big = BigRational::from(base);
    let bits = (big.numer().bits() + big.denom().bits()) * u64::from(exponent.unsigned_abs());
    if bits > POWER_BITS || (base.is_zero() && exponent <= 0) {
        return None;
    }
    Some(Rational::from(big.pow(exponent))).filter(|power| power.is_integer() || *sort == Sort::Real)
}
