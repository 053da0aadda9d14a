//! A slow and plain judge of small systems: Fourier-Motzkin elimination for Real variables, and enumeration
//! for Int ones. It computes on `num-rational` alone, so it shares no arithmetic with the solver.
//!
//! A test file includes it with `#[path = "support/oracle.rs"] mod oracle;`. The `judge` functions panic on
//! a wrong answer.

#![allow(dead_code, reason = "each test file uses a part")]

use std::collections::{BTreeMap, BTreeSet};

use gainfree::{BoundCertificate, Certificate, Constraint, Greatest, Model, Rational, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// `sum(coefficient * variable) <= bound`, or the same with `<`. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    terms: BTreeMap<Var, BigRational>,
    bound: BigRational,
    strict: bool,
}

impl From<&Constraint> for Row {
    fn from(row: &Constraint) -> Self {
        let terms = row.terms().iter().map(|(var, coefficient)| (*var, coefficient.into())).collect();
        Self { terms, bound: row.bound().into(), strict: row.is_strict() }
    }
}

impl Row {
    /// The row as the solver has to use it: over Int variables alone, with coprime whole coefficients and a
    /// rounded bound.
    pub fn tightened(self, is_int: impl Fn(Var) -> bool) -> Self {
        if self.terms.is_empty() || !self.terms.keys().all(|&var| is_int(var)) {
            return self;
        }
        let scale = self.terms.values().fold(BigInt::one(), |lcm, coefficient| lcm.lcm(coefficient.denom()));
        let divisor = self.terms.values().fold(BigInt::zero(), |gcd, term| gcd.gcd((term * &scale).numer()));
        let Self { terms, bound, strict } = Self::default().plus(&BigRational::new(scale, divisor), &self);
        let bound = if strict { bound.ceil() - BigInt::one() } else { bound.floor() };
        Self { terms, bound, strict: false }
    }

    /// `self + factor * other`, for a positive factor.
    fn plus(mut self, factor: &BigRational, other: &Self) -> Self {
        for (var, coefficient) in &other.terms {
            *self.terms.entry(*var).or_default() += factor * coefficient;
        }
        self.terms.retain(|_, coefficient| !coefficient.is_zero());
        self.bound += factor * &other.bound;
        self.strict |= other.strict;
        self
    }

    fn fixed(mut self, var: Var, value: &BigRational) -> Self {
        if let Some(coefficient) = self.terms.remove(&var) {
            self.bound -= coefficient * value;
        }
        self
    }

    fn is_false(&self) -> bool {
        self.terms.is_empty() && (self.bound.is_negative() || (self.bound.is_zero() && self.strict))
    }

    fn head(&self) -> Option<Var> {
        self.terms.iter().find(|term| term.1.is_positive()).map(|term| *term.0)
    }

    fn has_tail(&self, var: Var) -> bool {
        self.terms.get(&var).is_some_and(Signed::is_negative)
    }
}

/// Keeps the tightest of each set of parallel rows, scaled to a first coefficient of 1 or -1.
fn simplified(rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
    let mut tightest = BTreeMap::new();
    for row in rows {
        let scale = row.terms.values().next().map_or(BigRational::one(), |first| first.abs().recip());
        let Row { terms, bound, strict } = Row::default().plus(&scale, &row);
        let limit = (bound, !strict);
        let kept = tightest.entry(terms).or_insert_with(|| limit.clone());
        *kept = limit.min(kept.clone());
    }
    tightest.into_iter().map(|(terms, (bound, weak))| Row { terms, bound, strict: !weak }).collect()
}

/// Eliminates every variable but `kept`, the cheapest first.
fn project(rows: &[Row], kept: Option<Var>) -> Vec<Row> {
    let mut rows = simplified(rows.to_vec());
    loop {
        let vars: BTreeSet<Var> = rows.iter().flat_map(|row| row.terms.keys().copied()).collect();
        let sides = |var: Var| -> (Vec<&Row>, Vec<&Row>) {
            rows.iter().filter(|row| row.terms.contains_key(&var)).partition(|row| row.has_tail(var))
        };
        let cost = |var: &Var| {
            let (lower, upper) = sides(*var);
            lower.len() * upper.len()
        };
        let Some(var) = vars.into_iter().filter(|&var| Some(var) != kept).min_by_key(cost) else {
            return rows;
        };
        let (lower, upper) = sides(var);
        let cancel = |low: &Row, high: &Row| low.clone().plus(&(-&low.terms[&var] / &high.terms[&var]), high);
        let sums = lower.iter().flat_map(|low| upper.iter().map(|high| cancel(low, high)));
        rows = simplified(rows.iter().filter(|row| !row.terms.contains_key(&var)).cloned().chain(sums));
    }
}

/// Whether the rows have a real solution.
pub fn is_feasible(rows: &[Row]) -> bool {
    !project(rows, None).iter().any(Row::is_false)
}

/// How large a variable can be over the reals. Requires feasible rows.
pub fn greatest(rows: &[Row], var: Var) -> Greatest {
    match project(rows, Some(var)).into_iter().find(|row| row.head().is_some()) {
        Some(Row { bound, strict: true, .. }) => Greatest::Below(bound.into()),
        Some(Row { bound, strict: false, .. }) => Greatest::Exactly(bound.into()),
        None => Greatest::Unbounded,
    }
}

/// A key that sorts greatest values by size.
pub fn size(greatest: &Greatest) -> (bool, BigRational, bool) {
    match greatest {
        Greatest::Below(limit) => (false, limit.into(), false),
        Greatest::Exactly(value) => (false, value.into(), true),
        Greatest::Unbounded => (true, BigRational::zero(), false),
    }
}

/// An Int variable, and the values to try for it.
pub type Window = (Var, Vec<Rational>);

/// How large each of `vars` can be while the Int variables stay in their windows, or nothing if there is no
/// such solution.
pub fn greatest_within(rows: &[Row], windows: &[Window], vars: &[Var]) -> Option<Vec<Greatest>> {
    if rows.iter().any(Row::is_false) {
        return None;
    }
    let Some(((int, values), windows)) = windows.split_first() else {
        return is_feasible(rows).then(|| vars.iter().map(|&var| greatest(rows, var)).collect());
    };
    let slice = |value: &Rational| {
        let rows: Vec<Row> = rows.iter().map(|row| row.clone().fixed(*int, &value.into())).collect();
        let mut found = greatest_within(&rows, windows, vars)?;
        if let Some(position) = vars.iter().position(|var| var == int) {
            found[position] = Greatest::Exactly(value.clone());
        }
        Some(found)
    };
    let larger = |(left, right)| std::cmp::max_by_key(left, right, size);
    values.iter().filter_map(slice).reduce(|best, found| best.into_iter().zip(found).map(larger).collect())
}

/// The model satisfies every row.
pub fn judge_model(rows: &[Row], model: &Model) {
    for row in rows {
        let rest = row.terms.keys().fold(row.clone(), |rest, &var| rest.fixed(var, &(&model[var]).into()));
        assert!(!rest.is_false(), "{model:?} violates {row:?}");
    }
}

/// The rows have no real solution, and have one without any single row.
pub fn judge_minimal(rows: &[Row]) {
    assert!(!is_feasible(rows), "the conflict is feasible");
    for spare in 0..rows.len() {
        assert!(is_feasible(&[&rows[..spare], &rows[spare + 1..]].concat()), "row {spare} is not needed");
    }
}

/// The certificate sums to a contradiction in smallest whole multipliers, and its rows, which are returned, are
/// minimal. Whether those rows were asserted is for the caller to judge.
pub fn judge_multipliers<S>(certificate: &Certificate<S>) -> Vec<Row> {
    let rows: Vec<Row> = certificate.entries().iter().map(|entry| (&entry.row).into()).collect();
    let (mut sum, mut divisor) = (Row::default(), BigInt::zero());
    for (entry, row) in certificate.entries().iter().zip(&rows) {
        let multiplier = BigRational::from(&entry.multiplier);
        assert!(multiplier.is_positive() && multiplier.is_integer(), "a multiplier is {multiplier}");
        divisor = divisor.gcd(multiplier.numer());
        sum = sum.plus(&multiplier, row);
    }
    assert!(sum.is_false(), "the sum is {sum:?}");
    assert!(divisor.is_one(), "the multipliers share the factor {divisor}");
    assert_eq!(certificate.verify(), Ok(()));
    judge_minimal(&rows);
    rows
}

/// The multipliers are right, and the cycle is in order. Requires that no variable was negated.
pub fn judge_certificate<S>(certificate: &Certificate<S>) {
    let rows = judge_multipliers(certificate);
    let cycle = &rows[..certificate.cycle().len()];
    assert_eq!(cycle.is_empty(), rows.iter().any(|row| row.head().is_none()), "a cycle or a headless row");
    let heads: BTreeSet<Var> = cycle.iter().filter_map(Row::head).collect();
    assert_eq!(heads.len(), cycle.len(), "the cycle passes a variable twice");
    for (row, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        assert!(next.head().is_some_and(|head| row.has_tail(head)), "the cycle is out of order");
    }
}

/// Each step adds up to its bound, and rounds an Int variable alone. Whether the rows were asserted is for the caller to
/// judge.
pub fn judge_bound<S>(certificate: &BoundCertificate<S>, is_int: impl Fn(Var) -> bool) {
    let mut bounds: Vec<Row> = Vec::new();
    for step in certificate.steps() {
        let entries = step.entries.iter().map(|entry| (&entry.multiplier, Row::from(&entry.row)));
        let earlier = step.earlier.iter().map(|(position, multiplier)| (multiplier, bounds[*position].clone()));
        let mut sum = Row::default();
        for (multiplier, row) in entries.chain(earlier) {
            assert!(multiplier.is_positive(), "a multiplier is {multiplier}");
            sum = sum.plus(&multiplier.into(), &row);
        }
        assert_eq!(sum.terms.len(), 1, "a step bounds one variable");
        if step.rounded_at.is_some() {
            assert_ne!(sum.clone().tightened(&is_int), sum, "there is something to round");
            sum = sum.tightened(&is_int);
        }
        assert_eq!(sum, Row::from(&step.bound));
        bounds.push(sum);
    }
    assert_eq!(certificate.verify(), Ok(()));
}
