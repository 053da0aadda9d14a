//! Which backend serves a set of atoms, and when that has to be asked again.

use super::assignment::Assignment;
use super::atoms::Atoms;
use super::backend::{Backend, Class};
use super::difference::Difference;
use super::horn::{Horn, Signs};
use super::linear::Linear;
use crate::base::limits::Control;
use crate::base::tuning::Tuning;

/// The other backends say when an atom does not suit them. The simplex takes any, so it has to be watched.
#[derive(Debug, Default)]
pub(super) struct Selection {
    /// While the simplex has all rows: how many of the first atoms are known to need it.
    cause: Option<usize>,
    /// The number of atoms when that was last looked into.
    reviewed: usize,
    /// Whether nearly all of them were Horn then.
    is_nearly_horn: bool,
}

impl Selection {
    /// The most special backend that suits the atoms, with all of them taken in and none active.
    pub fn best(&mut self, atoms: &Atoms, assignment: &mut Assignment, control: &Control) -> Box<dyn Backend> {
        (self.cause, self.is_nearly_horn) = (None, false);
        if let Some(mut difference) = Difference::suited_to(atoms, control)
            && difference.extend(atoms, assignment)
        {
            return Box::new(difference);
        }
        match Signs::of(atoms, atoms.len(), assignment, &control.tuning) {
            signs if signs.suit_engine => Box::new(Horn::new(&signs, atoms, assignment, control)),
            signs => {
                self.is_nearly_horn = signs.suit_lemmas;
                self.last_resort(Class::NotHorn, atoms, assignment, control)
            }
        }
    }

    /// The backend that suits any atoms.
    pub fn last_resort(
        &mut self,
        class: Class,
        atoms: &Atoms,
        assignment: &mut Assignment,
        control: &Control,
    ) -> Box<dyn Backend> {
        (self.cause, self.reviewed) = (Some(atoms.len()), atoms.len());
        let mut linear = Linear::new(class, control);
        linear.extend(atoms, assignment);
        Box::new(linear)
    }

    /// Whether atoms for lemmas are worth their cost in a backend of this class. They slow a simplex down, and the
    /// small one beside the engine would have to take their opposites.
    pub fn suits_lemmas(&self, class: Class) -> bool {
        if self.is_last_resort() { self.is_nearly_horn } else { class != Class::NotHorn }
    }

    pub fn is_last_resort(&self) -> bool {
        self.cause.is_some()
    }

    /// Whether the simplex can give way: a pop has left fewer atoms than needed it, or there are twice as many, and
    /// they suit the engine. Of the atoms, the first `kept` were there at the last call.
    #[inline]
    pub fn is_outdated(
        &mut self,
        class: Class,
        atoms: &Atoms,
        kept: usize,
        assignment: &Assignment,
        tuning: &Tuning,
    ) -> bool {
        let Some(cause) = &mut self.cause else { return false };
        if kept >= *cause
            && (atoms.len() < 2 * self.reviewed || class != Class::NotHorn || assignment.searching.is_some())
        {
            return false;
        }
        self.reviewed = atoms.len();
        let signs = Signs::of(atoms, atoms.len(), assignment, tuning);
        if signs.suit_engine {
            return true;
        }
        self.is_nearly_horn = signs.suit_lemmas;
        if kept < *cause {
            *cause = if Signs::of(atoms, kept, assignment, tuning).suit_engine { atoms.len() } else { kept };
        }
        false
    }
}
