//! Partial interpolants for mixed literals: splits on a sum that has symbols from both above and below an edge.
//!
//! The summands from below get a name, an Int *unknown*, of which all parts may speak. The interpolant of
//! one branch then bounds the unknown from above, and that of the other from below. At the split it is eliminated: some
//! whole number lies between the bounds, which `div` or `to_int` can say. The elimination is exact, so the formulas of
//! a sequence or a tree stay inductive.
//!
//! An outer unknown may end up inside a `div`. Its bound is then known only to lie in a band, whose whole numbers are
//! tried one by one, as in the interpolation of Christ, Hoenicke and Nutz.

use hashbrown::{HashMap, HashSet};

use super::simplify::join;
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};
use crate::solver::SolverError;
use crate::solver::encode::normalized;

/// The terms and items that the eliminations may go through, for one conflict at one edge.
const MOST_WORK: usize = 200_000;

/// A formula with unknowns. It is monotone in each, in the same direction as its row.
#[derive(Clone)]
struct Band {
    formula: TermId,
    /// The formula implies this.
    row: Constraint,
    /// The formula holds where the row does with more than this to spare. If it is 0, they are the same.
    width: Rational,
}

#[derive(Clone)]
enum Item {
    /// A formula without unknowns.
    Closed(TermId),
    Band(Band),
    /// The `and` or the `or` of the two formulas before it.
    Join(Op),
}

/// A formula in postfix order.
#[derive(Clone)]
pub(super) struct Partial(Vec<Item>);

impl Partial {
    fn of(item: Item) -> Self {
        Self(vec![item])
    }

    /// The formula, if it has no unknown.
    pub fn closed(&self) -> Option<TermId> {
        if let [Item::Closed(formula)] = self.0[..] { Some(formula) } else { None }
    }

    pub fn join(mut self, terms: &mut Terms, op: Op, other: Self) -> Self {
        let neutral = if op == Op::And { TermId::TRUE } else { TermId::FALSE };
        match (self.closed(), other.closed()) {
            (Some(first), Some(second)) => Self::of(Item::Closed(join(terms, op, &[first, second]))),
            (Some(truth @ (TermId::TRUE | TermId::FALSE)), _) if truth == neutral => other,
            (_, Some(truth @ (TermId::TRUE | TermId::FALSE))) if truth != neutral => other,
            (Some(TermId::TRUE | TermId::FALSE), _) | (_, Some(TermId::TRUE | TermId::FALSE)) => self,
            _ => {
                self.0.extend(other.0.into_iter().chain([Item::Join(op)]));
                self
            }
        }
    }
}

fn coefficient(row: &Constraint, var: Var) -> Option<&Rational> {
    row.terms().iter().find(|term| term.0 == var).map(|term| &term.1)
}

fn is_whole(terms: &Terms, (var, coefficient): &(Var, Rational)) -> bool {
    terms.is_int(*var) && coefficient.is_integer()
}

fn atom(terms: &mut Terms, row: &Constraint) -> TermId {
    row.truth().map_or_else(|| terms.inequality(row), |truth| if truth { TermId::TRUE } else { TermId::FALSE })
}

fn to_term(terms: &mut Terms, expr: &Expr) -> TermId {
    let sum = terms.sum(expr.terms());
    let constant = terms.number(expr.constant(), terms.sort(sum));
    if expr.constant().is_zero() { sum } else { terms.app(Op::Add, &[sum, constant]) }
}

/// The greatest whole number up to an expression. Its whole summands stay outside the `div` or the `to_int`.
fn floor(terms: &mut Terms, expr: Expr) -> Expr {
    let (whole, rest) = expr.terms.into_iter().partition(|term| is_whole(terms, term));
    let (whole, mut rest) = (Expr::new(whole, Rational::ZERO), Expr::new(rest, expr.constant));
    if rest.terms().is_empty() {
        return whole + rest.constant.floor();
    }
    if !rest.terms().iter().all(|term| terms.is_int(term.0)) {
        let number = to_term(terms, &rest);
        return whole + terms.app(Op::ToInt, &[number]).to_var();
    }
    let divisor = rest.terms().iter().fold(Rational::ONE, |divisor, term| divisor.clearing(&term.1));
    rest *= &divisor;
    rest.constant = rest.constant.floor();
    let args = [to_term(terms, &rest), terms.number(&divisor, Sort::Int)];
    whole + terms.app(Op::IntDiv, &args).to_var()
}

/// The unknowns of one conflict at one edge.
pub(super) struct Unknowns<'a> {
    pub terms: &'a mut Terms,
    /// For the branch of each split that has a positive first coefficient.
    by_split: HashMap<Constraint, Var>,
    all: HashSet<Var>,
    work: usize,
}

impl<'a> Unknowns<'a> {
    pub fn new(terms: &'a mut Terms) -> Self {
        Self { terms, by_split: HashMap::new(), all: HashSet::new(), work: 0 }
    }

    /// The unknown of a split, and the sign with which it stands for a share of this branch.
    pub fn of(&mut self, branch: &Constraint) -> (Var, Rational) {
        let positive = branch.terms()[0].1.is_positive();
        let split = if positive { branch.clone() } else { branch.other_branch() };
        let unknown = *self.by_split.entry(split).or_insert_with(|| self.terms.declare("share", Sort::Int).to_var());
        self.all.insert(unknown);
        (unknown, if positive { Rational::ONE } else { Rational::MINUS_ONE })
    }

    /// A row whose variables stand for terms.
    pub fn row(&mut self, row: Constraint) -> Partial {
        let row = normalized(self.terms, row);
        let formula = atom(self.terms, &row);
        self.band(Band { formula, row, width: Rational::ZERO })
    }

    fn band(&self, band: Band) -> Partial {
        let is_open = band.row.terms().iter().any(|term| self.all.contains(&term.0));
        Partial::of(if is_open { Item::Band(band) } else { Item::Closed(band.formula) })
    }

    fn spend(&mut self, work: usize) -> Result<(), SolverError> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK { Err(SolverError::MixedSplit) } else { Ok(()) }
    }

    /// That the formulas of both branches of a split hold for some value of its unknown.
    pub fn eliminate(&mut self, branch: &Constraint, this: &Partial, other: &Partial) -> Result<Partial, SolverError> {
        // Bounds are in a total order, so `and` and `or` pass through "this bound leaves room for that one".
        let unknown = self.of(branch).0;
        let met = self.replace(this, unknown, |unknowns, first| {
            unknowns.replace(other, unknown, |unknowns, second| unknowns.meet(unknown, first, second))
        })?;
        // The first formula may hold for every value, and then has no bound that would bring in the second.
        let possible = self.replace(other, unknown, |_, _| Ok(Partial::of(Item::Closed(TermId::TRUE))))?;
        Ok(met.join(self.terms, Op::And, possible))
    }

    /// Replaces each band that has the unknown.
    fn replace(
        &mut self,
        partial: &Partial,
        unknown: Var,
        mut replacement: impl FnMut(&mut Self, &Band) -> Result<Partial, SolverError>,
    ) -> Result<Partial, SolverError> {
        const OPERAND: &str = "the formula is in postfix order";
        self.spend(partial.0.len())?;
        let mut stack: Vec<Partial> = Vec::new();
        for item in &partial.0 {
            let next = match item {
                Item::Band(band) if coefficient(&band.row, unknown).is_some() => replacement(self, band)?,
                Item::Join(op) => {
                    let second = stack.pop().expect(OPERAND);
                    stack.pop().expect(OPERAND).join(self.terms, *op, second)
                }
                _ => Partial::of(item.clone()),
            };
            stack.push(next);
        }
        Ok(stack.pop().expect(OPERAND))
    }

    /// That two bands, which bound the unknown from above and from below, hold for some value of it.
    fn meet(&mut self, unknown: Var, first: &Band, second: &Band) -> Result<Partial, SolverError> {
        let mut limits = [first, second].map(|band| Limit::new(band, unknown));
        limits.sort_by_cached_key(|limit| {
            let rounded = || limit.bound.terms().iter().filter(|term| !is_whole(self.terms, term));
            (limit.width.ceil(), rounded().any(|term| self.all.contains(&term.0)), rounded().count())
        });
        let [near, far] = limits;
        let hides_unknown =
            near.bound.terms().iter().any(|term| !is_whole(self.terms, term) && self.all.contains(&term.0));
        let last = match near.band.row.is_strict() {
            true => -floor(self.terms, -near.bound.clone()) - 1,
            false => floor(self.terms, near.bound.clone()),
        };
        if near.width.is_zero() && !hides_unknown {
            let value = last * &near.sign;
            let equation = (value.clone() - unknown).le(0);
            let factor = coefficient(&far.band.row, unknown).expect("the band has the unknown");
            let row = Constraint::combine([(&Rational::ONE, &far.band.row), (factor, &equation)]);
            if far.width.is_zero() {
                return Ok(self.row(row));
            }
            let formula = self.substitute(far.band.formula, unknown, &value)?;
            return Ok(self.band(Band { formula, row, width: far.band.width.clone() }));
        }
        // That far from its row's bound, the near formula is sure to hold.
        let steps =
            if near.width.is_zero() { 0 } else { near.width.floor().to_i64().ok_or(SolverError::MixedSplit)? + 1 };
        let mut options = Vec::new();
        for step in 0..=steps {
            let value = (last.clone() - step) * &near.sign;
            let near = if step == steps { TermId::TRUE } else { self.substitute(near.band.formula, unknown, &value)? };
            let far = self.substitute(far.band.formula, unknown, &value)?;
            options.push(join(self.terms, Op::And, &[near, far]));
        }
        let row = Constraint::combine([&near, &far].map(|limit| (&limit.scale, &limit.band.row)));
        let formula = join(self.terms, Op::Or, &options);
        Ok(self.band(Band { formula, row, width: &near.width + &far.width + Rational::ONE }))
    }

    fn substitute(&mut self, formula: TermId, unknown: Var, value: &Expr) -> Result<TermId, SolverError> {
        let subterms = self.terms.subterms(formula, &mut HashSet::new());
        self.spend(subterms.len())?;
        let terms = &mut *self.terms;
        let mut changed = HashMap::<TermId, TermId>::from([(TermId::from_var(unknown), to_term(terms, value))]);
        for term in subterms {
            let args = Vec::from_iter(terms.args(term).iter().map(|arg| *changed.get(arg).unwrap_or(arg)));
            let new = match terms.kind(term) {
                Kind::App(_) if args == terms.args(term) => continue,
                Kind::App(op @ (Op::And | Op::Or)) => join(terms, op, &args),
                Kind::App(op @ (Op::Le | Op::Lt)) => {
                    let row = Constraint::nonpositive(terms.difference(args[0], args[1]), op == Op::Lt);
                    let row = normalized(terms, row);
                    atom(terms, &row)
                }
                Kind::App(op) => terms.app(op, &args),
                _ => continue,
            };
            changed.insert(term, new);
        }
        Ok(*changed.get(&formula).unwrap_or(&formula))
    }
}

/// A band times `scale`, which makes its row `sign * unknown <= bound`.
struct Limit<'a> {
    band: &'a Band,
    scale: Rational,
    sign: Rational,
    bound: Expr,
    width: Rational,
}

impl<'a> Limit<'a> {
    fn new(band: &'a Band, unknown: Var) -> Self {
        let factor = coefficient(&band.row, unknown).expect("the band has the unknown");
        let scale = factor.abs().reciprocal();
        let others = band.row.terms().iter().filter(|term| term.0 != unknown).cloned().collect();
        let bound = -Expr::new(others, -band.row.bound()) * &scale;
        Self { band, sign: factor * &scale, bound, width: &band.width * &scale, scale }
    }
}
