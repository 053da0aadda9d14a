//! Random sequences of assert, retract, push, pop and check, with every answer judged by the oracle. After
//! every call, each bound that is known has to have a certificate.
//!
//! The seeds are fixed. `GAINFREE_CASES=100 cargo test --test system_properties` runs 100 times as many
//! sequences. A failure prints the shortest failing sequence that shrinking finds.

#[path = "support/oracle.rs"]
mod oracle;

use gainfree::{
    Conflict, Constraint, End, Expr, Greatest, Handle, Least, Outcome, Rational, System, SystemError, Tuning, Var,
};
use oracle::{Row, Window};
use quickcheck::{Arbitrary, Gen, QuickCheck};

/// How far from its centre the oracle looks for an Int variable's value.
const RADIUS: i64 = 3;

/// A row before its class gives it variables and weights. Each byte is reduced to what the class needs.
#[derive(Clone, Debug)]
struct Sketch {
    head: Option<u8>,
    /// A variable and a weight.
    tails: Vec<(u8, u8)>,
    constant: i8,
    strict: bool,
}

#[derive(Clone, Debug)]
enum Step {
    Assert(Sketch),
    /// Counts back through all handles so far, stale ones included.
    Retract(u8),
    Push,
    Pop,
    Check,
    /// Goes on with a copy of the system.
    Clone,
    /// Retracts the latest rows, and asserts them again in one call, after one that is refused.
    Reload(u8),
}

impl Arbitrary for Step {
    fn arbitrary(source: &mut Gen) -> Self {
        // Unlike `u8::arbitrary`, this does not favour the ends of the range.
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        let mut byte = || *source.choose(&bytes).unwrap();
        match byte() % 17 {
            0..8 => Self::Assert(Sketch {
                head: (byte() % 10 > 0).then(&mut byte),
                tails: (0..[0, 1, 1, 1, 1, 2, 2, 3][usize::from(byte() % 8)]).map(|_| (byte(), byte())).collect(),
                constant: (byte() % 9) as i8 - 3,
                strict: byte() % 4 == 0,
            }),
            8..10 => Self::Retract(byte()),
            10 => Self::Push,
            11 => Self::Pop,
            16 if byte() % 2 == 0 => Self::Clone,
            16 => Self::Reload(byte() % 4),
            _ => Self::Check,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let Self::Assert(Sketch { head, tails, constant, strict }) = self.clone() else {
            return quickcheck::empty_shrinker();
        };
        let rebuild = |(head, tails, constant, strict)| Self::Assert(Sketch { head, tails, constant, strict });
        Box::new((head, tails, constant, strict).shrink().map(rebuild))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Weights {
    UnitPositive,
    /// Whole weights between variables of different scales, so that no cycle gains.
    Gainfree,
    Any,
    /// Any, and one tail at most, so that each variable has a least value too.
    OneTail,
}

/// What the oracle is asked about a feasible system.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// Elimination alone. It is exact for Int variables too if the rows are unit-positive.
    Eliminate,
    /// Rows keep the Int variables in their windows, so enumeration is exact.
    Boxed,
    /// Nothing keeps them there. Enumeration can show only that an answer is too small.
    Open,
    /// There are too many variables to eliminate, so a fresh system stands in.
    Afresh,
}

#[derive(Clone, Copy)]
struct Class {
    ints: usize,
    reals: usize,
    weights: Weights,
    method: Method,
}

/// Where numbers around 2^63 come in.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Numbers {
    Small,
    LargeValues,
    LargeWeights,
}

impl Arbitrary for Numbers {
    fn arbitrary(source: &mut Gen) -> Self {
        *source.choose(&[Self::Small, Self::Small, Self::LargeValues, Self::LargeWeights]).unwrap()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((*self != Self::Small).then_some(Self::Small).into_iter())
    }
}

fn near_word_size(offset: usize) -> Rational {
    Rational::from(i64::MAX as u64 - 1 + offset as u64 % 4)
}

/// A system, beside a plain record of what it should hold.
struct Trial {
    class: Class,
    numbers: Numbers,
    system: System,
    /// A dual Horn system that gets the same calls, over the negated variables.
    dual: System,
    vars: Vec<Var>,
    /// The handles that a step may retract.
    handles: Vec<Handle>,
    active: Vec<(Handle, Constraint)>,
    scopes: Vec<Vec<(Handle, Constraint)>>,
}

impl Trial {
    fn new(class: Class, numbers: Numbers) -> Self {
        let (system, dual) = (with_vars(System::new(), class), with_vars(System::dual_horn(), class));
        let vars = system.vars().collect();
        let mut trial = Self { class, numbers, system, dual, vars, handles: vec![], active: vec![], scopes: vec![] };
        if class.method == Method::Boxed {
            for (var, values) in trial.windows() {
                trial.assert(var.ge(&values[0]));
                trial.assert(var.le(&values[values.len() - 1]));
            }
        }
        trial
    }

    fn is_int(&self, var: Var) -> bool {
        var.index() < self.class.ints
    }

    /// Rows are written around this point.
    fn centre(&self, var: Var) -> Rational {
        match (self.numbers, var.index() % 3) {
            (Numbers::LargeValues, 0 | 2) => near_word_size(var.index()),
            (Numbers::LargeValues, _) => -near_word_size(var.index()),
            _ => Rational::ZERO,
        }
    }

    fn windows(&self) -> Vec<Window> {
        let values = |var| (-RADIUS..=RADIUS).map(|offset| self.centre(var) + Rational::from(offset)).collect();
        let enumerated = matches!(self.class.method, Method::Boxed | Method::Open);
        self.vars.iter().filter(|&&var| enumerated && self.is_int(var)).map(|&var| (var, values(var))).collect()
    }

    fn weight(&self, byte: u8) -> Rational {
        let whole = Rational::from([1, 1, 1, 1, 1, 2, 2, 3][usize::from(byte % 8)]);
        let large = self.numbers == Numbers::LargeWeights && byte >= 192;
        let weight = if large { near_word_size(byte.into()) } else { whole };
        match self.class.weights {
            Weights::Any if large => weight / near_word_size(usize::from(byte / 8)),
            Weights::Any | Weights::OneTail => weight / Rational::from([1, 1, 2, 3][usize::from(byte / 8 % 4)]),
            _ => weight,
        }
    }

    fn row(&self, sketch: &Sketch) -> Constraint {
        let var = |byte: u8| self.vars[usize::from(byte) % self.vars.len()];
        let term = |var: Var| {
            let scale = if self.class.weights == Weights::Gainfree { 1 + var.index() as i64 % 4 } else { 1 };
            (var - self.centre(var)) * scale
        };
        let head = sketch.head.map(var);
        let most = if self.class.weights == Weights::OneTail { 1 } else { usize::MAX };
        let tails = sketch.tails.iter().filter(|tail| Some(var(tail.0)) != head).take(most);
        let right = tails.map(|&(tail, weight)| self.weight(weight) * term(var(tail))).sum::<Expr>();
        let (left, right) = (head.map_or(Expr::default(), term), right + i64::from(sketch.constant));
        if sketch.strict { left.lt(right) } else { left.le(right) }
    }

    fn assert(&mut self, row: Constraint) -> Handle {
        let handle = self.system.assert(row.clone()).unwrap();
        assert_eq!(self.dual.assert(mirrored(&row)), Ok(handle));
        self.active.push((handle, row));
        handle
    }

    fn retract(&mut self, handle: Handle) {
        let position = self.active.iter().position(|entry| entry.0 == handle);
        let expected = position.map(|at| drop(self.active.remove(at))).ok_or(SystemError::StaleHandle(handle));
        assert_eq!(self.system.retract(handle), expected);
        assert_eq!(self.dual.retract(handle), expected);
    }

    fn reload(&mut self, count: usize) {
        let latest = self.active.iter().rev().take(count).filter(|entry| self.handles.contains(&entry.0));
        let (handles, rows): (Vec<Handle>, Vec<Constraint>) = latest.cloned().unzip();
        for handle in handles {
            self.retract(handle);
        }
        let (x, y) = (self.vars[0], self.vars[1]);
        let with_misfit = || rows.iter().cloned().chain([(x + y).le(0)]);
        let refusal = |error| Err(SystemError::InRow(rows.len(), Box::new(error)));
        assert_eq!(self.system.assert_all(with_misfit()), refusal(SystemError::NotHorn(x, y)));
        assert_eq!(
            self.dual.assert_all(with_misfit().map(|row| mirrored(&row))),
            refusal(SystemError::NotDualHorn(x, y))
        );
        let handles = self.system.assert_all(rows.clone()).unwrap();
        assert_eq!(self.dual.assert_all(rows.iter().map(mirrored)).as_ref(), Ok(&handles));
        self.handles.extend(&handles);
        self.active.extend(handles.into_iter().zip(rows));
    }

    fn step(&mut self, step: &Step) {
        match step {
            // The oracle's cost grows quickly with the rows.
            Step::Assert(_) if self.active.len() >= 3 * self.vars.len() + 2 * self.windows().len() => {}
            Step::Assert(sketch) => {
                let handle = self.assert(self.row(sketch));
                self.handles.push(handle);
            }
            Step::Retract(age) => {
                if let Some(&handle) = self.handles.iter().rev().cycle().nth(usize::from(*age)) {
                    self.retract(handle);
                }
            }
            Step::Push => {
                self.system.push();
                self.dual.push();
                self.scopes.push(self.active.clone());
            }
            Step::Pop => {
                let expected = self.scopes.pop().map(|rows| self.active = rows).ok_or(SystemError::NoScope);
                assert_eq!((self.system.pop(), self.dual.pop()), (expected.clone(), expected));
            }
            Step::Check => self.check(),
            Step::Clone => (self.system, self.dual) = (self.system.clone(), self.dual.clone()),
            Step::Reload(count) => self.reload(usize::from(*count)),
        }
        let rows = self.system.rows().map(|(handle, row)| (handle, Row::from(&row)));
        assert!(rows.eq(self.active.iter().map(|(handle, row)| (*handle, self.tightened(row)))));
        if matches!(step, Step::Push | Step::Pop | Step::Clone) && self.system.model().is_some() {
            self.judge_solution();
        }
        self.judge_bounds();
    }

    /// Every bound that is known has its certificate, and the other end is known if the rows have one.
    fn judge_bounds(&mut self) {
        if self.system.model().is_none() {
            let var = self.vars[0];
            assert_eq!((self.system.greatest(var), self.system.least(var)), (None, None));
            return assert_eq!(
                (self.system.reason(var, End::Greatest), self.system.certify(var, End::Least)),
                (None, None)
            );
        }
        for end in [End::Greatest, End::Least] {
            judge_certificates(&mut self.system, end);
            judge_certificates(&mut self.dual, end);
        }
        let mut afresh = with_vars(System::dual_horn(), self.class);
        let has_both_ends = afresh.assert_all(self.active.iter().map(|entry| entry.1.clone())).is_ok();
        assert!(has_both_ends || self.class.weights != Weights::OneTail);
        // The search for integers may run out of budget one way round alone.
        if self.class.method == Method::Open {
            return;
        }
        assert!(afresh.check().is_feasible());
        for &var in &self.vars {
            assert_eq!(self.system.least(var), afresh.least(var).filter(|_| has_both_ends));
            assert_eq!(self.dual.least(var).map(negated), self.system.greatest(var));
            assert_eq!(self.dual.greatest(var), self.system.least(var).map(negated));
        }
    }

    fn tightened(&self, row: &Constraint) -> Row {
        Row::from(row).tightened(|var| self.is_int(var))
    }

    fn check(&mut self) {
        let (outcome, dual) = (self.system.check(), self.dual.check());
        assert_eq!(outcome.is_feasible(), dual.is_feasible());
        match outcome {
            Outcome::Feasible => self.judge_solution(),
            Outcome::Infeasible(conflict) => {
                self.judge_conflict(&conflict);
                // Most conflicts are resolved at once, or a sequence would spend its steps being infeasible.
                let newest = conflict.sources().iter().max().filter(|handle| self.handles.contains(handle));
                if let Some(&handle) = newest.filter(|_| !self.handles.len().is_multiple_of(4)) {
                    self.retract(handle);
                }
            }
            // An unbounded search may run out of budget, but not while a solution is this close.
            Outcome::Unknown(reason) => {
                assert!(self.class.method == Method::Open, "{reason}");
                assert_eq!(reason, gainfree::Unknown::IntegerBudget);
                let rows: Vec<Row> = self.active.iter().map(|entry| self.tightened(&entry.1)).collect();
                assert!(oracle::is_feasible(&rows));
                if self.numbers != Numbers::LargeWeights {
                    assert_eq!(oracle::greatest_within(&rows, &self.windows(), &[]), None);
                }
            }
        }
    }

    fn judge_solution(&self) {
        let model = self.system.model().unwrap();
        oracle::judge_model(&self.active.iter().map(|entry| Row::from(&entry.1)).collect::<Vec<_>>(), &model);
        let found = greatest_values(&self.system, &self.vars);
        for (&var, greatest) in self.vars.iter().zip(&found) {
            assert!(model[var].is_integer() || !self.is_int(var), "{var} is not whole in {model:?}");
            if let Greatest::Exactly(value) = greatest {
                assert_eq!(model[var], *value);
            }
        }
        let rows: Vec<Row> = self.active.iter().map(|entry| self.tightened(&entry.1)).collect();
        let enumerate = || oracle::greatest_within(&rows, &self.windows(), &self.vars);
        match self.class.method {
            Method::Eliminate | Method::Boxed => assert_eq!(Some(found), enumerate()),
            Method::Open => {
                for (&var, found) in self.vars.iter().zip(&found) {
                    let real = oracle::greatest(&rows, var);
                    assert!(oracle::size(found) <= oracle::size(&real), "{var} exceeds {real:?}");
                    assert_eq!(*found == Greatest::Unbounded, real == Greatest::Unbounded);
                }
                for (found, seen) in found.iter().zip(enumerate().unwrap_or_default()) {
                    assert!(oracle::size(found) >= oracle::size(&seen), "{found:?} is below {seen:?}");
                }
            }
            Method::Afresh => {
                let mut fresh = Self::new(self.class, self.numbers);
                for (_, row) in self.active.iter().rev() {
                    fresh.assert(row.clone());
                }
                assert_eq!(fresh.system.check(), Outcome::Feasible);
                assert_eq!(found, greatest_values(&fresh.system, &self.vars));
            }
        }
    }

    fn judge_conflict(&self, conflict: &Conflict<Handle>) {
        assert_eq!(self.system.model(), None);
        let row = |handle: &Handle| {
            self.tightened(&self.active.iter().find(|entry| entry.0 == *handle).expect("an active row").1)
        };
        let rows: Vec<Row> = conflict.sources().iter().map(row).collect();
        let Some(certificate) = conflict.certificate() else {
            assert!(matches!(self.class.method, Method::Boxed | Method::Open), "no rounding is needed");
            assert!(oracle::is_feasible(&rows), "the rows have a Farkas certificate");
            return assert_eq!(oracle::greatest_within(&rows, &self.windows(), &[]), None);
        };
        let entries = certificate.entries().iter();
        assert_eq!(entries.clone().map(|entry| entry.source).collect::<Vec<_>>(), conflict.sources());
        assert_eq!(entries.map(|entry| Row::from(&entry.row)).collect::<Vec<_>>(), rows);
        oracle::judge_certificate(certificate);
    }
}

fn with_vars(mut system: System, class: Class) -> System {
    for index in 0..class.ints + class.reals {
        _ = if index < class.ints { system.int_var() } else { system.real_var() };
    }
    system
}

/// The same row over the negated variables.
fn mirrored(row: &Constraint) -> Constraint {
    let left = -Expr::from_terms(row.terms().iter().cloned());
    if row.is_strict() { left.lt(row.bound()) } else { left.le(row.bound()) }
}

fn negated(least: Least) -> Greatest {
    match least {
        Least::Exactly(value) => Greatest::Exactly(-value),
        Least::Above(value) => Greatest::Below(-value),
        Least::Unbounded => Greatest::Unbounded,
    }
}

/// The constraint that says where a variable's range ends, if that is known and bounded.
fn bound(system: &System, var: Var, end: End) -> Option<Constraint> {
    let (left, greatest) = match end {
        End::Greatest => (Expr::from(var), system.greatest(var)?),
        End::Least => (-var, negated(system.least(var)?)),
    };
    match greatest {
        Greatest::Exactly(value) => Some(left.le(value)),
        Greatest::Below(value) => Some(left.lt(value)),
        Greatest::Unbounded => None,
    }
}

/// Each bound has a certificate over the system's rows. Without rounding those are reasons, and one is the variable's
/// own. A sum of reasons alone that leaves just that variable shows that their cycles are gain cycles.
fn judge_certificates(system: &mut System, end: End) {
    let reasons: Vec<Option<Handle>> = system.vars().map(|var| system.reason(var, end)).collect();
    for var in system.vars() {
        let certificate = system.certify(var, end);
        assert_eq!(certificate.as_ref().map(|proof| proof.bound().clone()), bound(system, var, end));
        assert_eq!(certificate.is_some(), reasons[var.index()].is_some());
        let Some(certificate) = certificate else { continue };
        oracle::judge_bound(&certificate, |var| system.is_int(var).unwrap());
        for step in certificate.steps() {
            assert!(step.entries.iter().all(|entry| system.row(entry.source) == Ok(&entry.row)));
            assert!(step.rounded_at.is_none_or(|row| certificate.rounded_at().contains(&row)));
        }
        let mut sources = certificate.entries().iter().map(|entry| Some(entry.source));
        assert!(sources.clone().any(|source| source == reasons[var.index()]));
        assert!(certificate.steps()[0].rounded_at.is_some() || sources.all(|source| reasons.contains(&source)));
    }
}

fn greatest_values(system: &System, vars: &[Var]) -> Vec<Greatest> {
    vars.iter().map(|&var| system.greatest(var).unwrap()).collect()
}

/// Runs the steps, and then checks each scope on the way out.
fn run(class: Class, numbers: Numbers, tuning: Option<u64>, steps: &[Step]) {
    let mut trial = Trial::new(class, numbers);
    let tuning = tuning.map_or_else(Tuning::default, Tuning::shuffled).with_audit(true);
    trial.system.set_tuning(tuning.clone());
    trial.dual.set_tuning(tuning);
    for step in steps {
        trial.step(step);
    }
    trial.step(&Step::Check);
    while !trial.scopes.is_empty() {
        trial.step(&Step::Pop);
        trial.step(&Step::Check);
    }
}

/// One test for each class of systems.
macro_rules! classes {
    ($($name:ident: $ints:literal Int, $reals:literal Real, $weights:ident, $method:ident, $cases:literal;)*) => {$(
        #[test]
        fn $name() {
            const CLASS: Class =
                Class { ints: $ints, reals: $reals, weights: Weights::$weights, method: Method::$method };
            let property: fn(Numbers, Option<u64>, Vec<Step>) =
                |numbers, tuning, steps| run(CLASS, numbers, tuning, &steps);
            let factor = std::env::var("GAINFREE_CASES").map_or(1, |text| text.parse::<u64>().unwrap());
            let seed = stringify!($name).bytes().map(u64::from).sum();
            let source = Gen::from_size_and_seed(15 * ($ints + $reals), seed);
            QuickCheck::new().rng(source).tests($cases * factor).max_tests(u64::MAX).quickcheck(property);
        }
    )*};
}

classes! {
    unit_positive_reals: 0 Int, 4 Real, UnitPositive, Eliminate, 75;
    unit_positive_integers: 5 Int, 0 Real, UnitPositive, Eliminate, 75;
    gainfree_reals: 0 Int, 4 Real, Gainfree, Eliminate, 75;
    gain_cycles: 0 Int, 4 Real, Any, Eliminate, 100;
    boxed_integers: 3 Int, 0 Real, Any, Boxed, 30;
    boxed_mixed: 2 Int, 2 Real, Any, Boxed, 20;
    both_ends: 0 Int, 4 Real, OneTail, Eliminate, 40;
    both_ends_boxed: 2 Int, 1 Real, OneTail, Boxed, 20;
    open_integers: 3 Int, 0 Real, Any, Open, 20;
    open_mixed: 2 Int, 2 Real, Gainfree, Open, 15;
    wide_unit_positive: 24 Int, 0 Real, UnitPositive, Afresh, 20;
    wide_gain_cycles: 0 Int, 24 Real, Any, Afresh, 20;
}
