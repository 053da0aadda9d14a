//! Combines the plugin with a theory of the host's own: uninterpreted functions, by model-based theory combination.
//!
//! Arithmetic finds a model in which each application is a variable. If it gives a function equal arguments and
//! different results, the host adds the lemma "equal arguments imply equal results" over equality atoms, and searches
//! again. Run it with `cargo run --example own_theory`.

use std::collections::HashMap;

use gainfree::{Application, Lit, Problem, Shared, Verdict};

const SCRIPT: &str = "
    (declare-fun f (Int) Int) (declare-const x Int)
    (assert (<= 1 x 2))
    (assert (distinct (f x) (f 1)))";

struct Host {
    problem: Problem,
    equalities: HashMap<(Shared, Shared), Lit>,
}

impl Host {
    /// The literal for an equality of shared terms.
    fn equality(&mut self, left: Shared, right: Shared) -> Lit {
        let Problem { theory, vars, .. } = &mut self.problem;
        *self.equalities.entry((left.min(right), left.max(right))).or_insert_with(|| {
            *vars += 1;
            let lit = Lit::from_dimacs(*vars as i32).unwrap();
            let [left, right] = [left, right].map(|shared| theory.shared_term(shared).unwrap().clone());
            theory.register_equality(lit, left, right).unwrap();
            lit
        })
    }

    /// Two applications that the model does not let be one function.
    fn violation(&mut self) -> Option<[Application; 2]> {
        let Problem { theory, applications, .. } = &mut self.problem;
        theory.separate().unwrap();
        let classes = theory.equal_in_model().unwrap();
        let value = |term: Shared| classes.iter().find(|class| class.contains(&term)).map_or(term, |class| class[0]);
        let mut table = HashMap::new();
        for call in applications.iter() {
            assert!(call.is_uninterpreted, "this host knows no arrays");
            let args: Vec<Shared> = call.args.iter().copied().map(value).collect();
            let first = *table.entry((&call.function, &call.sorts, args)).or_insert(call);
            if value(first.result) != value(call.result) {
                return Some([first.clone(), call.clone()]);
            }
        }
        None
    }

    /// Whether the true literals extend to a model of both theories. This search learns nothing but the lemmas.
    fn solve(&mut self, trail: &mut Vec<Lit>) -> bool {
        let Problem { theory, clauses, vars, .. } = &mut self.problem;
        let is_false = |clause: &Vec<Lit>| clause.iter().all(|&lit| trail.contains(&!lit));
        if clauses.iter().any(is_false) || theory.check() != Verdict::Consistent {
            return false;
        }
        if trail.len() == *vars {
            if theory.final_check() != Verdict::Consistent {
                return false;
            }
            let Some([first, second]) = self.violation() else { return true };
            let mut lemma = vec![self.equality(first.result, second.result)];
            for (left, right) in first.args.into_iter().zip(second.args) {
                lemma.push(!self.equality(left, right));
            }
            self.problem.clauses.push(lemma);
            return self.solve(trail);
        }
        let next = Lit::from_dimacs(trail.len() as i32 + 1).unwrap();
        for lit in [next, !next] {
            self.problem.theory.open_level();
            self.problem.theory.assign(lit).unwrap();
            trail.push(lit);
            if self.solve(trail) {
                return true;
            }
            trail.pop();
            self.problem.theory.backtrack(trail.len()).unwrap();
        }
        false
    }
}

fn is_sat(script: &str) -> bool {
    let problem = Problem::read_with_functions(script).unwrap();
    Host { problem, equalities: HashMap::new() }.solve(&mut Vec::new())
}

fn main() {
    println!("f(x) differs from f(1): {}", is_sat(SCRIPT));
    println!("and from f(2): {}", is_sat(&format!("{SCRIPT} (assert (distinct (f x) (f 2)))")));
}

#[test]
fn both_theories_count() {
    let predicate = "(declare-sort S 0) (declare-const a S) (declare-const b S) (declare-fun p (S Bool) Bool)";
    let colours = "(declare-datatype C ((red) (blue))) (declare-fun c (Int) C)";
    for (script, expected) in [
        (SCRIPT.to_owned(), true),
        (format!("{SCRIPT} (assert (distinct (f x) (f 2)))"), false),
        (format!("{SCRIPT} (assert (distinct (f x) (f (ite (> x 1) x 2))))"), false),
        (format!("{predicate} (assert (p a true)) (assert (not (p b (= a a))))"), true),
        (format!("{predicate} (assert (p a true)) (assert (not (p b (= a b)))) (assert (= a b))"), false),
        (format!("{colours} (assert (distinct (c 0) (c 1) red))"), false),
        ("(declare-const x Int) (assert (distinct (div x 0) (div (+ x 0) 0)))".to_owned(), false),
    ] {
        assert_eq!(is_sat(&script), expected, "{script}");
    }
}
