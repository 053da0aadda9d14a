//! A linear program as its author wrote it. Nothing here knows whether it is Leontief.
//!
//! Invariant: the matrix has at most one entry for each row and column, and no entry is 0.

use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;

/// The values that a column or a row may take.
///
/// ```
/// use gainfree::lp::Bounds;
///
/// assert_eq!(Bounds::at_most(4), Bounds { lower: None, upper: Some(4.into()) });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The least value, if there is one.
    pub lower: Option<Rational>,
    /// The greatest value, if there is one.
    pub upper: Option<Rational>,
}

impl Bounds {
    /// Any value.
    pub const FREE: Self = Self { lower: None, upper: None };

    /// A lower bound alone.
    pub fn at_least(lower: impl Into<Rational>) -> Self {
        Self { lower: Some(lower.into()), upper: None }
    }

    /// An upper bound alone.
    pub fn at_most(upper: impl Into<Rational>) -> Self {
        Self { lower: None, upper: Some(upper.into()) }
    }

    /// Both bounds.
    pub fn between(lower: impl Into<Rational>, upper: impl Into<Rational>) -> Self {
        Self { lower: Some(lower.into()), upper: Some(upper.into()) }
    }

    /// One value.
    pub fn exactly(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Self::between(value.clone(), value)
    }

    pub(super) fn both(&self) -> Option<(&Rational, &Rational)> {
        self.lower.as_ref().zip(self.upper.as_ref())
    }

    /// The bounds on `factor * value`. Requires a factor that is not 0.
    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        let [lower, upper] = [&self.lower, &self.upper].map(|bound| bound.as_ref().map(|at| at * factor));
        if factor.is_negative() { Self { lower: upper, upper: lower } } else { Self { lower, upper } }
    }

    /// The bounds on the sum of two values.
    pub(super) fn plus(&self, other: &Self) -> Self {
        let add = |a: &Option<Rational>, b: &Option<Rational>| Some(a.as_ref()? + b.as_ref()?);
        Self { lower: add(&self.lower, &other.lower), upper: add(&self.upper, &other.upper) }
    }

    /// The bounds on a direction in which a value can move for ever.
    pub(super) fn directions(&self) -> Self {
        let zero = |bound: &Option<Rational>| bound.as_ref().map(|_| Rational::ZERO);
        Self { lower: zero(&self.lower), upper: zero(&self.upper) }
    }

    /// The nearest value within the bounds.
    pub(super) fn clamp(&self, value: Rational) -> Rational {
        match (&self.lower, &self.upper) {
            (Some(lower), _) if value < *lower => lower.clone(),
            (_, Some(upper)) if value > *upper => upper.clone(),
            _ => value,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: Box<str>,
    pub bounds: Bounds,
    pub cost: Rational,
    pub integer: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub name: Box<str>,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: Rational,
}

/// A linear objective over columns, with bounds on the columns and on rows, which are sums of columns.
///
/// Build it with the methods below, or read it from MPS or CPLEX LP text with [`str::parse`]. Methods that take
/// a [`Var`] panic if the program has no such column.
///
/// ```
/// use gainfree::lp::{Bounds, Outcome, Program};
///
/// let mut program = Program::new();
/// let make = program.add_column("make", Bounds::at_least(0));
/// let buy = program.add_column("buy", Bounds::at_least(0));
/// let demand = program.add_row("demand", 4 * make + buy, Bounds::at_least(10));
/// program.minimize(6 * make + 2 * buy);
///
/// let Outcome::Optimal { primal, dual, .. } = program.solve()? else { unreachable!() };
/// assert_eq!(primal[make.index()].to_string(), "5/2");
/// assert_eq!(dual[demand].to_string(), "3/2");
/// # Ok::<(), gainfree::lp::SolveError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    /// In any order.
    pub(super) entries: Vec<Entry>,
    pub(super) constant: Rational,
    pub(super) maximize: bool,
}

impl Program {
    /// A program that minimises 0, with no column and no row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column. Its place in a solution is [`Var::index`].
    pub fn add_column(&mut self, name: &str, bounds: Bounds) -> Var {
        self.columns.push(Column { name: name.into(), bounds, cost: Rational::ZERO, integer: false });
        Var::new(self.columns.len() - 1)
    }

    /// Requires a whole value of a column.
    pub fn set_integer(&mut self, column: Var) {
        self.columns[column.index()].integer = true;
    }

    /// Requires a sum to lie within bounds. Returns the row's place in a dual solution.
    pub fn add_row(&mut self, name: &str, sum: impl Into<Expr>, bounds: Bounds) -> usize {
        let (sum, row) = (self.own(sum.into()), self.rows.len());
        self.rows.push(Row { name: name.into(), bounds: bounds.plus(&Bounds::exactly(-sum.constant)) });
        let entries = sum.terms.into_iter().map(|(var, value)| Entry { row, column: var.index(), value });
        self.entries.extend(entries);
        row
    }

    /// Replaces the objective by one to be made least.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        let objective = self.own(objective.into());
        for column in &mut self.columns {
            column.cost = Rational::ZERO;
        }
        for (var, cost) in objective.terms {
            self.columns[var.index()].cost = cost;
        }
        (self.constant, self.maximize) = (objective.constant, false);
    }

    /// Replaces the objective by one to be made greatest.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.minimize(objective);
        self.maximize = true;
    }

    /// The names of the columns, in the order of a primal solution or ray.
    pub fn column_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| &*column.name)
    }

    /// The names of the rows, in the order of a dual solution or ray.
    pub fn row_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.rows.iter().map(|row| &*row.name)
    }

    fn own(&self, expr: Expr) -> Expr {
        let known = expr.terms.last().is_none_or(|term| term.0.index() < self.columns.len());
        assert!(known, "a variable is no column of this program");
        expr
    }

    /// The number, negated in a maximisation. This maps costs and dual values to those of a minimisation,
    /// and back.
    pub(super) fn minimizing(&self, number: &Rational) -> Rational {
        if self.maximize { -number } else { number.clone() }
    }

    /// The objective without its constant.
    pub(super) fn cost_of(&self, values: &[Rational]) -> Rational {
        self.columns.iter().zip(values).map(|(column, value)| &column.cost * value).sum()
    }

    /// The sum of each row.
    pub(super) fn row_sums(&self, values: &[Rational]) -> Vec<Rational> {
        let mut sums = vec![Rational::ZERO; self.rows.len()];
        for entry in &self.entries {
            sums[entry.row].add_product(&entry.value, &values[entry.column]);
        }
        sums
    }

    /// The bounds of the columns, and then those of the rows.
    pub(super) fn bounds(&self) -> impl Iterator<Item = &Bounds> {
        self.columns.iter().map(|column| &column.bounds).chain(self.rows.iter().map(|row| &row.bounds))
    }

    /// The column or row at a place in `bounds`, for a message.
    pub(super) fn describe(&self, place: usize) -> String {
        match place.checked_sub(self.columns.len()) {
            None => format!("column {}", self.columns[place].name),
            Some(row) => format!("row {}", self.rows[row].name),
        }
    }

    /// Whether some lower bound lies above its upper bound.
    pub(super) fn has_crossed_bounds(&self) -> bool {
        self.bounds().filter_map(Bounds::both).any(|(lower, upper)| lower > upper)
    }
}
