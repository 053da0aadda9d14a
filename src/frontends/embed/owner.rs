//! What names and printing need of a `Theory` or a `System`.

use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::engines::horn::{Handle, System};
use crate::theories::arithmetic::Theory;

/// What has the variables that [`Symbols`](crate::Symbols) names: a [`Theory`] or a [`System`]. No other type can
/// implement it.
///
/// ```
/// use gainfree::{InputError, Owner, Sort, Symbols, System, Theory, Var};
///
/// fn clock(symbols: &mut Symbols, owner: &mut impl Owner) -> Result<Var, InputError> {
///     symbols.declare(owner, "time", Sort::Real)
/// }
/// assert_eq!(clock(&mut Symbols::new(), &mut Theory::new())?, clock(&mut Symbols::new(), &mut System::new())?);
/// # Ok::<(), InputError>(())
/// ```
pub trait Owner: Sealed {}

impl Owner for Theory {}
impl Owner for System {}

pub trait Sealed {
    /// What its conflicts call a row.
    type Source: Copy + Ord;

    fn add_var(&mut self, int: bool) -> Var;

    /// Nothing for a variable that it does not have.
    fn has_int(&self, var: Var) -> Option<bool>;

    fn rows(&self, source: Self::Source) -> Vec<Constraint>;

    /// The two rows of the equality that the source denies, if it does.
    fn denied_rows(&self, _source: Self::Source) -> Vec<Constraint> {
        Vec::new()
    }

    /// The source in words, if users have any for it.
    fn describe(source: Self::Source) -> Option<String>;
}

impl Sealed for Theory {
    type Source = Lit;

    fn add_var(&mut self, int: bool) -> Var {
        if int { self.int_var() } else { self.real_var() }
    }

    fn has_int(&self, var: Var) -> Option<bool> {
        (var.index() < self.vars()).then(|| self.is_int(var))
    }

    fn rows(&self, lit: Lit) -> Vec<Constraint> {
        self.rows_against(&[!lit]).map(|(_, row)| row.clone()).collect()
    }

    fn denied_rows(&self, lit: Lit) -> Vec<Constraint> {
        if self.is_equality(!lit) { self.rows(!lit) } else { Vec::new() }
    }

    fn describe(lit: Lit) -> Option<String> {
        Some(format!("literal {lit}"))
    }
}

impl Sealed for System {
    type Source = Handle;

    fn add_var(&mut self, int: bool) -> Var {
        if int { self.int_var() } else { self.real_var() }
    }

    fn has_int(&self, var: Var) -> Option<bool> {
        self.is_int(var)
    }

    fn rows(&self, handle: Handle) -> Vec<Constraint> {
        self.row(handle).into_iter().cloned().collect()
    }

    fn describe(_: Handle) -> Option<String> {
        None
    }
}
