//! A topological order of definitions, by depth-first search. Those that would close a circle are left out.

use hashbrown::HashMap;

use super::definitions::Definition;
use crate::language::term::{TermId, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    OnPath,
    /// It may depend on a term that was on the path when it was left.
    InCircle,
    Done,
}

/// The definitions, each after those whose symbols it has among its subterms. Requires that their symbols differ.
pub(super) fn acyclic(terms: &Terms, definitions: Vec<Definition>) -> Vec<Definition> {
    let roots = Vec::from_iter(definitions.iter().map(|definition| definition.symbol));
    let mut open: HashMap<TermId, Definition> = roots.iter().copied().zip(definitions).collect();
    // With each term on the path: the index of its next part, and whether a part leads into a circle.
    let (mut states, mut path, mut ordered) = (HashMap::new(), Vec::new(), Vec::new());
    for root in roots {
        if !states.contains_key(&root) {
            states.insert(root, State::OnPath);
            path.push((root, 0, false));
        }
        while let Some((term, next, is_in_circle)) = path.last_mut() {
            let part = match open.get(term) {
                Some(definition) => definition.form.terms().get(*next).map(|part| TermId::from_var(part.0)),
                None => terms.args(*term).get(*next).copied(),
            };
            match part.map(|part| (part, states.get(&part).copied())) {
                Some((_, Some(state))) => {
                    *is_in_circle |= state != State::Done;
                    *next += 1;
                }
                Some((part, None)) => {
                    states.insert(part, State::OnPath);
                    path.push((part, 0, false));
                }
                None => {
                    // A symbol that loses its definition depends on nothing.
                    let definition = open.remove(term);
                    states.insert(
                        *term,
                        if *is_in_circle && definition.is_none() { State::InCircle } else { State::Done },
                    );
                    if !*is_in_circle {
                        ordered.extend(definition);
                    }
                    path.pop();
                }
            }
        }
    }
    ordered
}
