//! Seeded random atoms, in families that differ in what the plugin has to do for them.

#![allow(dead_code, reason = "each test file uses a part")]

use std::ops::Range;

use gainfree::{Constraint, Expr, Rational, Theory, Var};

use super::oracle::{Row, Window};

/// How far a boxed Int variable may be from 0.
const RADIUS: i64 = 2;

/// The seeds of a test. `GAINFREE_CASES=100` makes them 100 times as many.
pub fn seeds(count: u64) -> Range<u64> {
    0..count * std::env::var("GAINFREE_CASES").map_or(1, |text| text.parse().unwrap())
}

/// A linear congruential generator, of which the high bits are used. A failing test prints its seed.
pub struct Dice {
    seed: u64,
    state: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { seed, state: seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.state >> 32) * limit as u64) >> 32) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

impl Drop for Dice {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the seed was {}", self.seed);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Bounds, and differences of two variables of one sort.
    Difference,
    /// Mostly those, so that the first other row comes in the middle of a search.
    NearlyDifference,
    /// Whole weights, and variables of one sort in each row.
    UnitPositive,
    /// Any weights, so gain cycles too. Int variables are boxed.
    Horn,
    /// The same with both polarities of every atom, which need not be Horn under any signs.
    Outside,
    /// Mostly Horn rows, so that the others come and go with the scopes.
    NearlyHorn,
    /// Rows of any signs.
    Linear,
}

impl Shape {
    fn has_any_weights(self) -> bool {
        matches!(self, Self::Horn | Self::Outside | Self::NearlyHorn | Self::Linear)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Constants {
    Whole,
    Fractions,
    /// Multiples of two to this power, give or take a little.
    Huge(u32),
    /// Small, but for one in twenty.
    SeldomHuge,
}

/// A constraint, and whether the negation of its literal is to imply the opposite.
#[derive(Clone, Debug)]
pub struct Atom {
    pub constraint: Constraint,
    pub both: bool,
}

/// Variables, and the kind of atoms to make of them.
#[derive(Clone, Debug)]
pub struct Family {
    pub shape: Shape,
    /// Each with whether it is Int.
    pub vars: Vec<(Var, bool)>,
    constants: Constants,
    /// The rows are Horn once the variables with these bits are negated.
    mirrored: usize,
}

impl Family {
    pub fn new(shape: Shape, ints: usize, reals: usize, dice: &mut Dice) -> Self {
        let huge = Constants::Huge(dice.pick(&[30, 44, 50, 53, 55, 57, 59, 61, 63, 100]));
        let constants =
            dice.pick(&[Constants::Whole, Constants::Whole, Constants::Fractions, huge, Constants::SeldomHuge]);
        let mirrored = if shape != Shape::Difference && dice.one_in(3) { dice.below(256) } else { 0 };
        let (mut family, mut theory) = (Self { shape, vars: Vec::new(), constants, mirrored }, Theory::new());
        (0..ints + reals).for_each(|index| family.add_var(&mut theory, index < ints));
        family
    }

    pub fn add_var(&mut self, theory: &mut Theory, int: bool) {
        self.vars.push((if int { theory.int_var() } else { theory.real_var() }, int));
    }

    /// A new theory with the family's variables.
    pub fn theory(&self) -> Theory {
        let (mut twin, mut theory) = (Self { vars: Vec::new(), ..self.clone() }, Theory::new());
        self.vars.iter().for_each(|&(_, int)| twin.add_var(&mut theory, int));
        assert_eq!(twin.vars, self.vars);
        theory
    }

    pub fn is_int(&self, var: Var) -> bool {
        self.vars[var.index()].1
    }

    pub fn tightened(&self, constraint: &Constraint) -> Row {
        Row::from(constraint).tightened(|var| self.is_int(var))
    }

    /// The Int variables that need rounding, with their values inside the box.
    pub fn windows(&self) -> Vec<Window> {
        let boxed = self.vars.iter().filter(|var| var.1 && self.shape.has_any_weights());
        boxed.map(|var| (var.0, (-RADIUS..=RADIUS).map(Rational::from).collect())).collect()
    }

    /// The bounds that keep those variables in their windows.
    pub fn walls(&self) -> Vec<Atom> {
        let bounds = self.windows().into_iter().flat_map(|(var, _)| [var.ge(-RADIUS), var.le(RADIUS)]);
        bounds.map(|constraint| Atom { constraint, both: false }).collect()
    }

    fn constant(&self, dice: &mut Dice) -> Rational {
        let small = dice.below(9) as i64 - 4;
        let power = match self.constants {
            Constants::Fractions => return Rational::new(small, dice.pick(&[1, 1, 2, 3, 7])),
            Constants::Huge(power) => power,
            Constants::SeldomHuge if dice.one_in(20) => dice.pick(&[40, 62, 70]),
            _ => return small.into(),
        };
        (0..power).fold(Rational::from(small), |value, _| &value + &value) + Rational::from(dice.pick(&[-1, 0, 1]))
    }

    pub fn atom(&self, dice: &mut Dice) -> Atom {
        let plain = self.shape == Shape::Difference || (self.shape == Shape::NearlyDifference && !dice.one_in(12));
        let free = self.shape.has_any_weights();
        let signed = self.shape == Shape::Linear || (self.shape == Shape::NearlyHorn && dice.one_in(10));
        let (head, int) = dice.pick(&self.vars);
        let others: Vec<Var> =
            self.vars.iter().filter(|var| var.0 != head && (free || var.1 == int)).map(|var| var.0).collect();
        let term = |var: Var| var * if (self.mirrored >> var.index()) & 1 == 1 { -1 } else { 1 };
        let tails = if plain { dice.pick(&[0, 1, 1, 1, 1]) } else { dice.pick(&[0, 1, 1, 1, 2, 2, 3]) };
        let tails = tails.min(others.len());
        let mut right = Expr::from(self.constant(dice));
        for _ in 0..tails {
            let numerator = if plain { 1 } else { dice.pick(&[1, 1, 1, 2, 3]) };
            let denominator = if free { dice.pick(&[1, 1, 2, 3]) } else { 1 };
            let numerator = if signed && dice.one_in(2) { -numerator } else { numerator };
            right += Rational::new(numerator, denominator) * term(dice.pick(&others));
        }
        let left = if dice.one_in(if tails == 0 { 20 } else { 5 }) { Expr::default() } else { term(head) };
        let reversible = signed || self.shape == Shape::Outside || (tails <= 1 && (plain || free || !int));
        let constraint = if dice.one_in(3) { left.lt(right) } else { left.le(right) };
        Atom { constraint, both: reversible && !dice.one_in(4) }
    }
}
