//! Seeded random formulas as text, with every operator that the reader has.

use std::ops::Range;

use crate::random::Dice;

/// The numbers are `x0` to `x5`, and the Booleans `p0` to `p5`.
pub const SYMBOLS: usize = 6;

pub struct Formulas {
    pub dice: Dice,
    /// The indices of the symbols to use.
    pub window: Range<usize>,
    /// The numbers below this index are Int, and the others Real.
    ints: usize,
    /// Whether rows have weights, which brings gain cycles and rounding.
    weighted: bool,
}

impl Formulas {
    pub fn new(seed: u64) -> Self {
        let ints = [SYMBOLS, 0, 2][seed as usize % 3];
        Self { dice: Dice::new(seed), window: 0..4, ints, weighted: seed % 2 == 1 }
    }

    pub fn declarations(&self) -> String {
        let mut text = String::new();
        for index in 0..SYMBOLS {
            let sort = if index < self.ints { "Int" } else { "Real" };
            text += &format!("(declare-const x{index} {sort}) (declare-const p{index} Bool)\n");
        }
        text + "(define-fun before ((a Real) (b Real)) Bool (< a b))
                (define-fun unless ((a Bool) (b Bool)) Bool (or a (not b)))\n"
    }

    /// Bounds that keep the search for integers short.
    pub fn walls(&self) -> String {
        let boxed = self.window.clone().filter(|&index| index < self.ints && (self.weighted || self.ints < SYMBOLS));
        format!("(and true {})", String::from_iter(boxed.map(|index| format!("(<= (- 9) x{index} 9)"))))
    }

    fn symbol(&mut self, letter: char) -> String {
        format!("{letter}{}", self.window.start + self.dice.below(self.window.len()))
    }

    fn constant(&mut self) -> &'static str {
        match self.dice.one_in(6) {
            true => self.dice.pick(&["0.5", "(/ 7 3)", "(- 1.25)", "(* 2 (- 1))", "(- (- 1))", "(abs (- 2))"]),
            false => self.dice.pick(&["0", "0", "1", "2", "3", "(- 1)", "(- 2)", "(- 3)"]),
        }
    }

    /// A number with one variable on each path.
    fn number(&mut self, depth: usize) -> String {
        let (x, constant) = (self.symbol('x'), self.constant());
        match self.dice.below(if depth > 0 { 16 } else { 13 }) {
            0..5 => x,
            5..7 => constant.into(),
            7..9 => format!("(+ {x} {constant})"),
            9 => format!("(- {x} {constant} 1)"),
            10 => format!("(- (* 2 (+ {x} {constant})) {x})"),
            11 => format!("(/ (* {x} 3) 3)"),
            12 => format!("(- {constant} (- {x}))"),
            13 => format!("(+ 1 {})", self.number(depth)),
            _ => format!("(ite {} {} {})", self.formula(depth - 1), self.number(depth - 1), self.number(depth - 1)),
        }
    }

    /// A Horn row.
    fn row(&mut self) -> String {
        let [head, first, second] = [(); 3].map(|()| self.symbol('x'));
        let [a, b, c] = [(); 3].map(|()| self.dice.pick(&["1", "1", "2", "3", "0.5", "0"]));
        let (relation, constant) = (self.dice.pick(&["<=", "<"]), self.constant());
        format!("({relation} (* {a} {head}) (+ (* {b} {first}) (* {second} {c}) {constant}))")
    }

    fn atom(&mut self, depth: usize) -> String {
        if self.weighted && self.dice.one_in(2) {
            let (x, y, constant) = (self.symbol('x'), self.symbol('x'), self.constant());
            return match self.dice.below(5) {
                0 => format!("(= (* 2 {x}) (+ (* 3 {y}) {constant}))"),
                1 => format!("(< (abs {x}) {constant})"),
                2 => format!("(> (to_real {x}) (/ {y} 2))"),
                _ => self.row(),
            };
        }
        let relation = self.dice.pick(&["<=", "<", ">=", ">", "=", "distinct", "before"]);
        let count = if relation != "before" && self.dice.one_in(5) { 3 } else { 2 };
        format!("({relation} {})", Vec::from_iter((0..count).map(|_| self.number(depth))).join(" "))
    }

    pub fn formula(&mut self, depth: usize) -> String {
        let (operator, count) = match self.dice.below(if depth > 0 { 24 } else { 10 }) {
            0 if self.dice.one_in(3) => return self.dice.pick(&["true", "false"]).into(),
            0..3 => return self.symbol('p'),
            3..10 => return self.atom(depth),
            10..13 => ("not", 1),
            13..17 => (self.dice.pick(&["and", "or"]), 1 + self.dice.below(3)),
            17..21 => (self.dice.pick(&["=>", "xor", "=", "distinct"]), self.dice.pick(&[2, 2, 2, 3])),
            21 => ("ite", 3),
            22 => ("unless", 2),
            _ => {
                let (p, formula, x, number) =
                    (self.symbol('p'), self.formula(depth - 1), self.symbol('x'), self.number(0));
                return format!("(let (({p} {formula}) ({x} {number})) {})", self.formula(depth));
            }
        };
        format!("({operator} {})", Vec::from_iter((0..count).map(|_| self.formula(depth - 1))).join(" "))
    }

    pub fn assertion(&mut self) -> String {
        if self.weighted && self.dice.one_in(2) {
            return self.row();
        }
        let depth = self.dice.below(4);
        self.formula(depth)
    }

    /// Declarations, and this many assertions.
    pub fn problem(&mut self, count: usize) -> String {
        let start = format!("{}(assert {})\n", self.declarations(), self.walls());
        start + &String::from_iter((0..count).map(|_| format!("(assert {})\n", self.assertion())))
    }
}
