//! Turns values with `M` and `eps` into numbers.

use super::row::{Kind, Rows};
use super::value::Value;
use crate::base::number::Rational;

/// Requires that the values satisfy the active rows. Then each row's slack is not negative as a value, and it
/// stays so as a number if `eps` is small enough for the slacks without `M`, and `M` large enough for the rest.
///
/// With a `margin`, `M` is twice what it needs to be, and that much more.
pub(super) fn numbers(rows: &Rows, kinds: &[Kind], values: &[Value], margin: Option<i64>) -> Vec<Rational> {
    if values.iter().all(|value| value.is_bounded() && value.tiny.is_zero()) {
        return values.iter().map(|value| value.finite.clone()).collect();
    }
    let slacks = || {
        rows.active().map(|(_, row)| {
            let mut slack = rows.evaluate(row, values);
            slack.add_product(&Rational::MINUS_ONE, row.left(values));
            slack
        })
    };
    let mut eps_reciprocal = Rational::ONE;
    if rows.active().any(|(_, row)| row.strict) {
        for slack in slacks().filter(|slack| slack.is_bounded() && slack.tiny.is_negative()) {
            eps_reciprocal = eps_reciprocal.max((-slack.tiny / slack.finite).ceil());
        }
    }
    let eps = eps_reciprocal.reciprocal();

    let mut huge = Rational::ZERO;
    if !values.iter().all(Value::is_bounded) {
        for slack in slacks().filter(|slack| !slack.is_bounded()) {
            huge = huge.max(-(slack.finite + slack.tiny * &eps) / slack.huge);
        }
    }
    if let Some(margin) = margin {
        huge = &huge + &huge + Rational::from(margin);
    }
    // The multiples of `M` in Int variables have to come out whole.
    let integers = values.iter().zip(kinds).filter(|(_, kind)| kind.integer);
    let unit = integers.fold(Rational::ONE, |unit, (value, _)| unit.clearing(&value.huge));
    let huge = (huge / &unit).ceil() * unit;

    values.iter().map(|value| &value.huge * &huge + &value.finite + &value.tiny * &eps).collect()
}
