//! Random sequences of assert, retract, push, pop and check, with every answer judged by the oracle.
//!
//! The seeds are fixed. `GAINFREE_CASES=100 cargo test --test system_properties` runs 100 times as many
//! sequences. A failure prints the shortest failing sequence that shrinking finds.

#[path = "support/oracle.rs"]
mod oracle;

use gainfree::{Conflict, Constraint, Expr, Greatest, Handle, Outcome, Rational, System, SystemError, Var};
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
}

impl Arbitrary for Step {
    fn arbitrary(source: &mut Gen) -> Self {
        // Unlike `u8::arbitrary`, this does not favour the ends of the range.
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        let mut byte = || *source.choose(&bytes).unwrap();
        match byte() % 16 {
            0..8 => Self::Assert(Sketch {
                head: (byte() % 10 > 0).then(&mut byte),
                tails: (0..[0, 1, 1, 1, 1, 2, 2, 3][usize::from(byte() % 8)]).map(|_| (byte(), byte())).collect(),
                constant: (byte() % 9) as i8 - 3,
                strict: byte() % 4 == 0,
            }),
            8..10 => Self::Retract(byte()),
            10 => Self::Push,
            11 => Self::Pop,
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
    vars: Vec<Var>,
    /// The handles that a step may retract.
    handles: Vec<Handle>,
    active: Vec<(Handle, Constraint)>,
    scopes: Vec<Vec<(Handle, Constraint)>>,
}

impl Trial {
    fn new(class: Class, numbers: Numbers) -> Self {
        let mut system = System::new();
        let var = |index| if index < class.ints { system.int_var() } else { system.real_var() };
        let vars = (0..class.ints + class.reals).map(var).collect();
        let mut trial = Self { class, numbers, system, vars, handles: vec![], active: vec![], scopes: vec![] };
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
            Weights::Any => weight / Rational::from([1, 1, 2, 3][usize::from(byte / 8 % 4)]),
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
        let tails = sketch.tails.iter().filter(|tail| Some(var(tail.0)) != head);
        let right = tails.map(|&(tail, weight)| self.weight(weight) * term(var(tail))).sum::<Expr>();
        let (left, right) = (head.map_or(Expr::default(), term), right + i64::from(sketch.constant));
        if sketch.strict { left.lt(right) } else { left.le(right) }
    }

    fn assert(&mut self, row: Constraint) -> Handle {
        let handle = self.system.assert(row.clone()).unwrap();
        self.active.push((handle, row));
        handle
    }

    fn retract(&mut self, handle: Handle) {
        let position = self.active.iter().position(|entry| entry.0 == handle);
        let expected = position.map(|at| drop(self.active.remove(at))).ok_or(SystemError::StaleHandle(handle));
        assert_eq!(self.system.retract(handle), expected);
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
                self.scopes.push(self.active.clone());
            }
            Step::Pop => {
                let expected = self.scopes.pop().map(|rows| self.active = rows).ok_or(SystemError::NoScope);
                assert_eq!(self.system.pop(), expected);
            }
            Step::Check => self.check(),
        }
    }

    fn tightened(&self, row: &Constraint) -> Row {
        Row::from(row).tightened(|var| self.is_int(var))
    }

    fn check(&mut self) {
        match self.system.check() {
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

fn greatest_values(system: &System, vars: &[Var]) -> Vec<Greatest> {
    vars.iter().map(|&var| system.greatest(var).unwrap()).collect()
}

/// Runs the steps, and then checks each scope on the way out.
fn run(class: Class, numbers: Numbers, steps: &[Step]) {
    let mut trial = Trial::new(class, numbers);
    steps.iter().for_each(|step| trial.step(step));
    trial.check();
    while !trial.scopes.is_empty() {
        trial.step(&Step::Pop);
        trial.check();
    }
}

/// One test for each class of systems.
macro_rules! classes {
    ($($name:ident: $ints:literal Int, $reals:literal Real, $weights:ident, $method:ident, $cases:literal;)*) => {$(
        #[test]
        fn $name() {
            const CLASS: Class =
                Class { ints: $ints, reals: $reals, weights: Weights::$weights, method: Method::$method };
            let property: fn(Numbers, Vec<Step>) = |numbers, steps| run(CLASS, numbers, &steps);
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
    open_integers: 3 Int, 0 Real, Any, Open, 20;
    open_mixed: 2 Int, 2 Real, Gainfree, Open, 15;
    wide_unit_positive: 24 Int, 0 Real, UnitPositive, Afresh, 20;
    wide_gain_cycles: 0 Int, 24 Real, Any, Afresh, 20;
}
