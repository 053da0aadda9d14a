//! What a consistent check leaves to be read: phases, a model, and the range of each variable.

use super::Theory;
use crate::base::linear::{End, Greatest, Least, Model, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::theories::arithmetic::TheoryError;

impl Theory {
    /// The value for a literal under which the current arithmetic values need not change, if that is just one.
    #[inline]
    pub fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        let holds = |lit: Lit| self.state.atoms.of(lit).all(|atom| self.state.holds(atom));
        match (self.is_registered(lit), self.is_registered(!lit)) {
            (true, _) => Some(holds(lit)),
            (false, true) => Some(!holds(!lit)),
            (false, false) => {
                self.state.atoms.of(lit).next().and([true, false].into_iter().find(|&sign| holds(lit.signed(sign))))
            }
        }
    }

    /// Values for all variables, after a consistent check. After [`final_check`](Self::final_check) they satisfy
    /// the constraints of all true literals; after [`check`](Self::check), over the reals and without the
    /// disequalities.
    pub fn model(&mut self) -> Result<&Model, TheoryError> {
        self.require_consistent()?;
        Ok(self.model.get_or_insert_with(|| self.state.backend.model(&self.state.atoms)))
    }

    /// Makes the [`model`](Self::model) one with small values, unless it has been worked out already. Requires a
    /// consistent check.
    pub(crate) fn tidy_model(&mut self) {
        if self.model.is_none() {
            self.state.backend.tidy();
        }
    }

    /// One variable's value in the [`model`](Self::model).
    pub fn value(&mut self, var: Var) -> Result<Rational, TheoryError> {
        self.model()?.0.get(var.index()).cloned().ok_or(TheoryError::UnknownVar(var))
    }

    /// After a consistent check, how large the constraints of the true literals let a variable be over the reals.
    ///
    /// Horn rows give this at once. Otherwise the first call after a change solves the active rows again, and rows
    /// that are not Horn take some pivots for each variable.
    ///
    /// ```
    /// use gainfree::{Greatest, Least, Lit, Theory, Verdict};
    ///
    /// let mut theory = Theory::new();
    /// let (x, y, fact) = (theory.real_var(), theory.real_var(), Lit::from_dimacs(1).unwrap());
    /// for row in [x.le(2 * y + 1), y.lt(3), x.ge(5)] {
    ///     theory.register(fact, row)?;
    /// }
    /// theory.assign(fact)?;
    /// assert_eq!(theory.check(), Verdict::Consistent);
    /// assert_eq!(theory.greatest(x)?, Greatest::Below(7.into()));
    /// assert_eq!(theory.least(y)?, Least::Exactly(2.into()));
    /// # Ok::<(), gainfree::TheoryError>(())
    /// ```
    pub fn greatest(&mut self, var: Var) -> Result<Greatest, TheoryError> {
        self.extreme(var, End::Greatest)
    }

    /// How small they let it be. See [`greatest`](Self::greatest).
    pub fn least(&mut self, var: Var) -> Result<Least, TheoryError> {
        self.extreme(var, End::Least).map(Least::of_negation)
    }

    fn extreme(&mut self, var: Var, end: End) -> Result<Greatest, TheoryError> {
        self.require_consistent()?;
        self.require_known(&[(var, Rational::ONE)])?;
        Ok(self.ranges.get_or_insert_default().extreme(var, end, &self.state)?)
    }

    fn require_consistent(&self) -> Result<(), TheoryError> {
        if self.failed || !self.state.is_checked() { Err(TheoryError::NoModel) } else { Ok(()) }
    }
}
