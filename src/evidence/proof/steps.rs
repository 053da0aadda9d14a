//! Writes the commands of a proof, and names the terms that it will need again.

use std::fmt::Write;

use hashbrown::HashMap;

use crate::base::number::Rational;
use crate::language::term::{Kind, Namer, Op, SmtNumber, Sort, TermId, Terms};
use crate::solver::encode::Formula;

/// The number in a step's name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Id(u32);

/// A step whose literals have at most one leading `not`. They count as a set.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub id: Id,
    pub lits: Vec<Formula>,
}

/// Appends a number; most of a proof is names, and this is several times as fast as `write!`.
fn push_number(out: &mut String, mut number: u32) {
    let (mut digits, mut start) = ([b'0'; 10], 10);
    while start == 10 || number > 0 {
        start -= 1;
        digits[start] += (number % 10) as u8;
        number /= 10;
    }
    // The mask tells the compiler that each digit is one byte.
    for &digit in &digits[start..] {
        out.push(char::from(digit & 0x7f));
    }
}

/// Whether a term is a number, a quotient of two, or the negation of either.
pub(super) fn is_fraction(terms: &Terms, term: TermId) -> bool {
    let unsigned = |term: TermId| match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Sub), &[inner]) => inner,
        _ => term,
    };
    match (terms.kind(unsigned(term)), terms.args(unsigned(term))) {
        (Kind::App(Op::Div), parts @ [_, _]) => parts.iter().all(|&part| terms.kind(part) == Kind::Number),
        (kind, _) => kind == Kind::Number,
    }
}

/// The first version of the format that has the rules for a term's operator.
fn version_for(terms: &Terms, term: TermId) -> u8 {
    match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Div), &[_, divisor]) if is_fraction(terms, divisor) => 1,
        (Kind::App(Op::Div | Op::IntDiv | Op::Mod | Op::ToInt), _) => 3,
        (_, args) if args.iter().any(|&arg| !terms.sort(arg).is_basic()) => 3,
        _ if terms.abs_argument(term).is_some() => 2,
        _ => 1,
    }
}

struct Names {
    prefix: String,
    /// For each term the number in its name, or 0.
    numbers: Vec<u32>,
    count: u32,
    /// The version of the format that the terms so far take.
    version: u8,
}

impl Names {
    #[inline]
    fn write(&self, term: TermId, out: &mut String) -> bool {
        let Some(&number) = self.numbers.get(term.index()).filter(|&&number| number > 0) else { return false };
        out.push_str(&self.prefix);
        push_number(out, number);
        true
    }
}

/// Names a formula or an `ite` when it is first written, and another number term once it has two parents.
struct Naming<'a>(&'a Terms, &'a mut Names);

impl Naming<'_> {
    fn deserves_name(&self, term: TermId) -> bool {
        let terms = self.0;
        match (terms.kind(term), terms.args(term)) {
            (Kind::App(Op::Not), &[inner]) => terms.kind(inner) == Kind::App(Op::Not),
            (Kind::App(Op::Sub), &[inner]) if terms.args(inner).is_empty() => false,
            (Kind::App(Op::Ite), _) => true,
            _ => terms.sort(term) == Sort::Bool || terms.is_shared(term),
        }
    }
}

impl Namer for Naming<'_> {
    fn open(&mut self, term: TermId, out: &mut String) -> bool {
        let known = self.1.write(term, out);
        self.1.version = self.1.version.max(version_for(self.0, term));
        if !known && self.deserves_name(term) {
            out.push_str("(! ");
        }
        known
    }

    fn close(&mut self, term: TermId, out: &mut String) {
        if self.deserves_name(term) {
            self.1.count += 1;
            self.1.numbers.resize(self.0.len(), 0);
            self.1.numbers[term.index()] = self.1.count;
            out.push_str(" :named ");
            self.1.write(term, out);
            out.push(')');
        }
    }

    fn keeps_abs(&self) -> bool {
        true
    }
}

/// A set of literals. Whoever uses it leaves it empty.
#[derive(Default)]
struct Marks(Vec<[bool; 2]>);

impl Marks {
    /// Returns whether that changes the set.
    #[inline]
    fn set(&mut self, lit: Formula, present: bool) -> bool {
        if self.0.len() <= lit.term.index() {
            self.0.resize(lit.term.index() + 1, [false; 2]);
        }
        std::mem::replace(&mut self.0[lit.term.index()][usize::from(lit.positive)], present) != present
    }

    fn add_all(&mut self, lits: &[Formula]) {
        for &lit in lits {
            self.set(lit, true);
        }
    }

    /// Keeps the first of each literal that is in the set, and takes them out of it.
    fn take(&mut self, mut lits: Vec<Formula>) -> Vec<Formula> {
        lits.retain(|&lit| self.set(lit, false));
        lits
    }
}

pub(super) struct Steps<'a> {
    pub terms: &'a mut Terms,
    sink: &'a mut dyn FnMut(&str),
    /// What follows the version in the first line, until that is written. The assumptions decide the version.
    header: Option<String>,
    out: String,
    names: Names,
    count: u32,
    /// For a double negation, the `not_not` step that removes it.
    unnegated: HashMap<TermId, Id>,
    truth: Option<Clause>,
    marks: Marks,
}

impl<'a> Steps<'a> {
    /// `check` is the number of the script's check that the proof is for.
    pub fn new(terms: &'a mut Terms, check: Option<usize>, sink: &'a mut dyn FnMut(&str)) -> Self {
        let names = Names { prefix: terms.unused_prefix("@p"), numbers: Vec::new(), count: 0, version: 1 };
        let header = Some(check.map(|number| format!(", check-sat {number}")).unwrap_or_default());
        Self {
            terms,
            sink,
            header,
            out: String::new(),
            names,
            count: 0,
            unnegated: HashMap::new(),
            truth: None,
            marks: Marks::default(),
        }
    }

    pub fn flush(&mut self) {
        if let Some(rest) = self.header.take() {
            (self.sink)(&format!("; gainfree-proof {}{rest}\n", self.names.version));
        }
        (self.sink)(&self.out);
        self.out.clear();
    }

    fn start(&mut self, command: &str) -> Id {
        self.count += 1;
        self.out.push_str(command);
        push_number(&mut self.out, self.count);
        Id(self.count)
    }

    #[inline]
    fn literal(&mut self, (term, positive): (TermId, bool)) {
        self.out.push_str(if positive { " " } else { " (not " });
        if !self.names.write(term, &mut self.out) {
            self.terms.write(&mut self.out, term, &mut Naming(self.terms, &mut self.names));
        }
        if !positive {
            self.out.push(')');
        }
    }

    /// Requires that no step is written yet.
    pub fn assume(&mut self, term: TermId) -> Id {
        let id = self.start("(assume t");
        self.literal((term, true));
        self.out.push_str(")\n");
        id
    }

    /// Writes a step whose literals are terms as they stand, each with a sign.
    pub fn step(
        &mut self,
        clause: impl IntoIterator<Item = (TermId, bool)>,
        rule: &str,
        premises: &[Id],
        args: &[Rational],
    ) -> Id {
        if self.out.len() > 1 << 16 {
            self.flush();
        }
        let id = self.start("(step t");
        self.out.push_str(" (cl");
        for literal in clause {
            self.literal(literal);
        }
        let out = &mut self.out;
        out.extend([") :rule ", rule]);
        for (index, premise) in premises.iter().enumerate() {
            out.push_str(if index == 0 { " :premises (t" } else { " t" });
            push_number(out, premise.0);
        }
        // Multipliers are Real literals, and other arguments are indices.
        let point = if rule == "la_generic" { ".0" } else { "" };
        for (index, arg) in args.iter().enumerate() {
            out.push_str(match (index, premises) {
                (0, []) => " :args (",
                (0, _) => ") :args (",
                _ => " ",
            });
            match arg.to_i64().and_then(|arg| u32::try_from(arg).ok()) {
                Some(small) => {
                    push_number(out, small);
                    out.push_str(point);
                }
                None => drop(write!(out, "{}", SmtNumber(arg, Sort::Real))),
            }
        }
        out.push_str(if premises.is_empty() && args.is_empty() { ")\n" } else { "))\n" });
        id
    }

    /// The unit clause `true`.
    pub fn truth(&mut self) -> Clause {
        let truth = self.truth.take().unwrap_or_else(|| self.rule(&[(TermId::TRUE, true)], "true", &[], &[]));
        self.truth.insert(truth).clone()
    }

    /// Writes an instance of the named definition of an operator for which Alethe has no rule.
    pub fn definition(&mut self, name: &str, arguments: &[TermId], instance: TermId) -> Id {
        let id = self.start("(step t");
        self.out.push_str(" (cl");
        self.literal((instance, true));
        self.out.extend([") :rule rare_rewrite :args (\"", name, "\""]);
        for &argument in arguments {
            self.literal((argument, true));
        }
        self.out.push_str("))\n");
        id
    }

    /// The unit clause of a claim whose definition has the form `(or GUARD CLAIM)`, from the one that denies the guard.
    pub fn guarded_definition(&mut self, name: &str, arguments: &[TermId], denial: &Clause, claim: TermId) -> Clause {
        let guard = denial.lits[0].term;
        let instance = self.terms.app(Op::Or, &[guard, claim]);
        let stated = self.definition(name, arguments, instance);
        let clause = self.rule(&[(guard, true), (claim, true)], "or", &[stated], &[]);
        self.resolve(clause, [(denial, denial.lits[0])])
    }

    /// Writes a step, and whatever it takes to remove double negations from it.
    pub fn rule(&mut self, clause: &[(TermId, bool)], rule: &str, premises: &[Id], args: &[Rational]) -> Clause {
        let id = self.step(clause.iter().copied(), rule, premises, args);
        self.normalize(id, clause)
    }

    pub fn normalize(&mut self, id: Id, clause: &[(TermId, bool)]) -> Clause {
        let lits: Vec<Formula> =
            clause.iter().map(|&(term, positive)| Formula::new(self.terms, term, positive)).collect();
        let mut doubles = Vec::new();
        for (&(term, positive), lit) in clause.iter().zip(&lits).filter(|((term, _), lit)| *term != lit.term) {
            let mut literal = Formula { term, positive }.to_term(self.terms);
            while literal != lit.term && self.terms.args(literal)[0] != lit.term {
                doubles.push(literal);
                literal = self.terms.args(self.terms.args(literal)[0])[0];
            }
        }
        if doubles.is_empty() {
            return Clause { id, lits };
        }
        doubles.sort_unstable();
        doubles.dedup();
        let mut premises = vec![id];
        for double in doubles.into_iter().rev() {
            let known = self.unnegated.get(&double).copied();
            let inner = self.terms.args(self.terms.args(double)[0])[0];
            let id = known.unwrap_or_else(|| self.step([(double, false), (inner, true)], "not_not", &[], &[]));
            self.unnegated.insert(double, id);
            premises.push(id);
        }
        self.marks.add_all(&lits);
        let lits = self.marks.take(lits);
        self.conclude(lits, "resolution", &premises)
    }

    pub fn conclude(&mut self, lits: Vec<Formula>, rule: &str, premises: &[Id]) -> Clause {
        Clause { id: self.step(lits.iter().map(|lit| (lit.term, lit.positive)), rule, premises, &[]), lits }
    }

    /// Resolves a clause with each link in turn, on the literal that comes with the link and is in it. A link
    /// that has nothing left to remove is passed over.
    pub fn resolve<'c>(&mut self, first: Clause, links: impl IntoIterator<Item = (&'c Clause, Formula)>) -> Clause {
        let mut links = links.into_iter().peekable();
        if links.peek().is_none() {
            return first;
        }
        self.marks.add_all(&first.lits);
        let Clause { id, mut lits } = first;
        let mut premises = vec![id];
        for (link, pivot) in links {
            if self.marks.set(!pivot, false) {
                premises.push(link.id);
                lits.extend(link.lits.iter().filter(|&&lit| lit != pivot && self.marks.set(lit, true)));
            }
        }
        let lits = self.marks.take(lits);
        if premises.len() == 1 { Clause { id, lits } } else { self.conclude(lits, "resolution", &premises) }
    }

    /// The step for exactly these literals. Requires that they include those of the clause.
    pub fn weaken(&mut self, clause: Clause, wanted: &[Formula]) -> Id {
        self.marks.add_all(&clause.lits);
        let missing: Vec<Formula> = wanted.iter().copied().filter(|&lit| self.marks.set(lit, true)).collect();
        debug_assert!(clause.lits.iter().all(|lit| wanted.contains(lit)));
        for &lit in wanted {
            self.marks.set(lit, false);
        }
        if missing.is_empty() {
            clause.id
        } else {
            self.conclude([clause.lits, missing].concat(), "weakening", &[clause.id]).id
        }
    }
}
