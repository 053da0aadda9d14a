//! The classes that a model's equalities make among terms that are neither numbers nor formulas.

use hashbrown::HashMap;

use super::vocabulary::Vocabulary;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::Formula;

/// An equality, and the side of it that a path arrives at.
pub(super) type Link = (TermId, TermId);

/// Terms as they stand, each with a sign.
type Clause = Vec<(TermId, bool)>;

/// A spanning tree of each class.
pub(super) struct Classes {
    /// For each term of a true equality: the top of its tree, and the link up.
    places: HashMap<TermId, (TermId, Option<Link>)>,
    /// The false equalities with their sides.
    pub denials: Vec<(TermId, [TermId; 2])>,
    constructors: Vec<TermId>,
}

impl Classes {
    /// Takes the true literals.
    pub fn new(terms: &Terms, literals: impl Iterator<Item = Formula>) -> Self {
        let (mut links, mut members, mut denials) = (HashMap::<TermId, Vec<Link>>::new(), Vec::new(), Vec::new());
        for Formula { term, positive } in literals {
            let (Kind::App(Op::Eq), &[left, right]) = (terms.kind(term), terms.args(term)) else { continue };
            if terms.sort(left).is_basic() {
                continue;
            } else if positive {
                links.entry(left).or_default().push((term, right));
                links.entry(right).or_default().push((term, left));
                members.extend([left, right]);
            } else {
                denials.push((term, [left, right]));
            }
        }
        let (mut places, mut constructors) = (HashMap::new(), Vec::new());
        for top in members {
            let mut queue = std::collections::VecDeque::from([(top, None)]);
            while let Some((term, up)) = queue.pop_front() {
                if places.try_insert(term, (top, up)).is_ok() {
                    queue.extend(links[&term].iter().map(|&(equality, next)| (next, Some((equality, term)))));
                    if terms.kind(term) == Kind::Constructor {
                        constructors.push(term);
                    }
                }
            }
        }
        Self { places, denials, constructors }
    }

    pub fn representative(&self, term: TermId) -> TermId {
        self.places.get(&term).map_or(term, |place| place.0)
    }

    /// The links from one term to another of its class.
    pub fn path(&self, from: TermId, to: TermId) -> Vec<Link> {
        let up = |term: TermId| self.places.get(&term)?.1;
        let [mut rising, mut falling] =
            [from, to].map(|term| Vec::from_iter(std::iter::successors(up(term), |link| up(link.1))));
        while !rising.is_empty() && rising.last() == falling.last() {
            rising.pop();
            falling.pop();
        }
        let lower_ends = Vec::from_iter([to].into_iter().chain(falling.iter().map(|link| link.1)));
        rising.extend(falling.iter().zip(lower_ends).map(|(link, end)| (link.0, end)).rev());
        rising
    }

    /// Lemmas against each false equality within a class, and against two constructors in one. Each is of one part.
    pub fn broken_transitivity(&self, terms: &mut Terms, vocabulary: &mut Vocabulary) -> Vec<Clause> {
        let (mut lemmas, mut broken) = (Vec::new(), self.denials.clone());
        for pair in self.constructors.array_windows::<2>() {
            if self.representative(pair[0]) == self.representative(pair[1]) {
                let equality = terms.app(Op::Eq, pair);
                lemmas.push(vec![(equality, false)]);
                broken.push((equality, *pair));
            }
        }
        broken.retain(|&(_, [left, right])| self.representative(left) == self.representative(right));
        for (goal, [left, right]) in broken {
            let part = vocabulary.home(terms, goal).expect("each equality is of one part");
            let path = self.path(left, right);
            let path = Vec::from_iter(path.into_iter().map(|link| (vocabulary.allows(terms, part, link.0), link)));
            // A stretch of the other part has shared terms at both ends, and their equality takes its place.
            let (mut lemma, mut start) = (vec![(goal, true)], left);
            for stretch in path.chunk_by(|first, second| first.0 == second.0) {
                let (premises, (is_own, (_, end))) =
                    (stretch.iter().map(|step| (step.1.0, false)), stretch[stretch.len() - 1]);
                if is_own {
                    lemma.extend(premises);
                } else {
                    let bridge = terms.app(Op::Eq, &[start, end]);
                    lemmas.push(premises.chain([(bridge, true)]).collect());
                    lemma.push((bridge, false));
                }
                start = end;
            }
            lemmas.push(lemma);
        }
        lemmas
    }
}
