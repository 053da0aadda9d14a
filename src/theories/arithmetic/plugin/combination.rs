//! The calls by which a host combines the plugin with other theories.

use super::Theory;
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::lit::Lit;
use crate::theories::arithmetic::equality::{classes, implied, repair, tied};
use crate::theories::arithmetic::{TheoryError, audit};

/// A term that the host's other theories have too. They are numbered from 0, in the order of [`Theory::share`].
///
/// ```
/// use gainfree::{Lit, Theory, Verdict};
///
/// let mut theory = Theory::new();
/// let (x, y, z) = (theory.int_var(), theory.int_var(), theory.int_var());
/// let fact = Lit::from_dimacs(1).unwrap();
/// for row in [x.le(y + 1), x.ge(y + 1), x.le(z)] {
///     theory.register(fact, row)?;
/// }
/// let shared = [theory.share(x)?, theory.share(y + 1)?, theory.share(z)?];
/// theory.assign(fact)?;
/// assert_eq!(theory.final_check(), Verdict::Consistent);
/// theory.separate()?;
/// assert_eq!(theory.equal_in_model()?, [[shared[0], shared[1]]]);
/// assert_eq!(shared[2].index(), 2);
/// # Ok::<(), gainfree::TheoryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shared(u32);

impl Shared {
    pub(crate) fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("fewer than 2^32 shared terms"))
    }

    /// The term's number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Two shared terms that some true literals make equal.
///
/// ```
/// use gainfree::{Lit, Theory, Verdict};
///
/// let [below, above] = [1, 2].map(|number| Lit::from_dimacs(number).unwrap());
/// let mut theory = Theory::new();
/// let (x, y) = (theory.real_var(), theory.real_var());
/// let (left, right) = (theory.share(x)?, theory.share(2 * y)?);
/// for (lit, row) in [(below, x.le(2 * y)), (above, x.ge(2 * y))] {
///     theory.register(lit, row)?;
///     theory.assign(lit)?;
/// }
/// assert_eq!(theory.check(), Verdict::Consistent);
/// let found = &theory.implied_equalities()?[0];
/// assert_eq!((found.left, found.right, &found.premises[..]), (left, right, &[below, above][..]));
/// # Ok::<(), gainfree::TheoryError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImpliedEquality {
    /// The older term.
    pub left: Shared,
    /// The newer one.
    pub right: Shared,
    /// The true literals that imply it. There are none if the terms are the same. With a literal that is registered
    /// for the equality, their negations make a clause that [`Theory::certify`] takes.
    pub premises: Vec<Lit>,
}

impl Theory {
    /// Registers that a literal is true exactly if two terms are equal. It can stand for nothing else.
    ///
    /// It is propagated in both polarities. True, it is two rows. False, it costs nothing until a model makes the terms
    /// equal and they have no room to move; a final check then splits it into `<` and `>`.
    ///
    /// ```
    /// use gainfree::{Lit, Theory, Verdict};
    ///
    /// let [equal, below, above] = [1, 2, 3].map(|number| Lit::from_dimacs(number).unwrap());
    /// let mut theory = Theory::new();
    /// let (x, y) = (theory.int_var(), theory.int_var());
    /// theory.register_equality(equal, x, y)?;
    /// theory.register(below, x.le(y))?;
    /// theory.register(above, x.ge(y))?;
    /// theory.assign(below)?;
    /// theory.assign(above)?;
    /// assert_eq!(theory.check(), Verdict::Consistent);
    /// assert_eq!(theory.next_propagation(), Some(equal));
    /// assert_eq!(theory.explain(equal)?, [equal, !below, !above]);
    /// # Ok::<(), gainfree::TheoryError>(())
    /// ```
    pub fn register_equality(
        &mut self,
        lit: Lit,
        left: impl Into<Expr>,
        right: impl Into<Expr>,
    ) -> Result<(), TheoryError> {
        let sides = [left.into(), right.into()];
        self.require_known(sides[0].terms())?;
        self.require_known(sides[1].terms())?;
        if self.state.atoms.of(lit).chain(self.state.atoms.of(!lit)).next().is_some() {
            return Err(TheoryError::Redefined(lit));
        }
        self.equalities.add(lit, sides, &mut self.state);
        Ok(())
    }

    /// Declares a term as shared with another theory. It may be any linear expression, also a constant.
    ///
    /// This may be done at any time, and lasts until its scope is popped.
    pub fn share(&mut self, term: impl Into<Expr>) -> Result<Shared, TheoryError> {
        let term = term.into();
        self.require_known(term.terms())?;
        self.shared.push(term);
        Ok(Shared::new(self.shared.len() - 1))
    }

    /// The expression of a shared term, unless its scope was popped.
    pub fn shared_term(&self, shared: Shared) -> Option<&Expr> {
        self.shared.get(shared.index())
    }

    /// Changes the [`model`](Self::model), so that shared terms which have room get different values.
    ///
    /// It stays a model, and nothing else changes. The time is about linear in the active rows, so this is a good
    /// attempt: terms that it leaves equal need not be equal in every model.
    pub fn separate(&mut self) -> Result<(), TheoryError> {
        self.model()?;
        let (state, model) = (&self.state, self.model.as_mut().expect("it has been worked out"));
        let rows: Vec<&Constraint> = state.required_rows().collect();
        repair(model, &self.shared, &rows, &self.equalities.denied(state), state);
        if state.control.tuning.audit {
            audit::model(model, false, state);
        }
        Ok(())
    }

    /// The groups of variables that the [`model`](Self::model) ties together: none can rise unless the others do.
    ///
    /// On difference rows these are the variables whose differences are implied, which tells a host what further
    /// equalities a new one would bring. On other rows it is a guess.
    pub fn tied_in_model(&mut self) -> Result<Vec<Vec<Var>>, TheoryError> {
        self.model()?;
        let rows: Vec<&Constraint> = self.state.required_rows().collect();
        Ok(tied(self.model.as_ref().expect("it has been worked out"), &rows, &self.state.atoms))
    }

    /// The classes of two or more shared terms that have equal values in the [`model`](Self::model), each in
    /// ascending order.
    pub fn equal_in_model(&mut self) -> Result<Vec<Vec<Shared>>, TheoryError> {
        Ok(self.classes()?.into_iter().map(|class| class.into_iter().map(Shared::new).collect()).collect())
    }

    fn classes(&mut self) -> Result<Vec<Vec<usize>>, TheoryError> {
        self.model()?;
        let model = self.model.as_ref().expect("it has been worked out");
        Ok(classes(0..self.shared.len(), |term| model.evaluate(&self.shared[term])))
    }

    /// After a consistent check, equalities that connect all shared terms which the true literals make equal over the
    /// reals. It calls [`separate`](Self::separate) first.
    ///
    /// Int variables can force more, such as one of several equalities. [`equal_in_model`](Self::equal_in_model)
    /// covers those too.
    pub fn implied_equalities(&mut self) -> Result<Vec<ImpliedEquality>, TheoryError> {
        self.separate()?;
        let (candidates, model) = (self.classes()?, self.model.as_ref().expect("it has been worked out"));
        let mut equalities = Vec::new();
        for found in implied(candidates, &self.shared, model, &self.state, &mut 0)? {
            let mut premises: Vec<Lit> = found.premises.iter().map(|&atom| self.state.atoms.lit(atom)).collect();
            premises.retain(|lit| lit.fact().is_none());
            premises.sort_unstable();
            premises.dedup();
            equalities.push(ImpliedEquality {
                left: Shared::new(found.left),
                right: Shared::new(found.right),
                premises,
            });
        }
        Ok(equalities)
    }
}
