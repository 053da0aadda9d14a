//! A host's clauses as choices: each open clause, with what each of its literals implies by unit propagation.

use hashbrown::{HashMap, HashSet};

use crate::base::lit::Lit;
use crate::theories::arithmetic::state::State;

/// For each clause that the assignment leaves open, and each of its unassigned literals, that literal and some that it
/// implies.
pub(in crate::theories::arithmetic) fn choices(clauses: &[impl AsRef<[Lit]>], state: &State) -> Vec<Vec<Vec<Lit>>> {
    let (value, tuning) = (|lit| state.assignment.value(lit), &state.control.tuning);
    let (mut open, mut occurrences) = (Vec::new(), HashMap::<Lit, Vec<usize>>::new());
    for clause in clauses.iter().map(AsRef::as_ref) {
        if clause.len() <= tuning.widest_choice && clause.iter().all(|&lit| value(lit) != Some(true)) {
            let unassigned = Vec::from_iter(clause.iter().copied().filter(|&lit| value(lit).is_none()));
            for &lit in &unassigned {
                occurrences.entry(lit).or_default().push(open.len());
            }
            open.push(unassigned);
        }
    }
    let mut budget = tuning.cases_effort * open.iter().map(Vec::len).sum::<usize>();
    let mut propagate = |first: Lit| {
        let (mut case, mut holding, mut next) = (vec![first], HashSet::<Lit>::from([first]), 0);
        while let Some(&lit) = case.get(next) {
            next += 1;
            for &index in occurrences.get(&!lit).into_iter().flatten() {
                if budget == 0 || case.len() >= tuning.largest_case {
                    return case;
                }
                budget -= 1;
                let mut possible = open[index].iter().filter(|&&other| !holding.contains(&!other));
                if let (Some(&implied), None) = (possible.next(), possible.next())
                    && holding.insert(implied)
                {
                    case.push(implied);
                }
            }
        }
        case
    };
    let mut known = HashMap::new();
    let mut choices = Vec::with_capacity(open.len());
    for clause in open.iter().filter(|clause| !clause.is_empty()) {
        choices.push(clause.iter().map(|&lit| known.entry(lit).or_insert_with(|| propagate(lit)).clone()).collect());
    }
    choices
}
