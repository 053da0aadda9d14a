//! No damage to a proof, and no change to its problem, makes the checker accept what is false.

use gainfree::check::verify;

use crate::formulas::Formulas;
use crate::random::{Dice, seeds};
use crate::{run, tokens};

/// Random unsatisfiable problems with their proofs, which have one command on each line and no header.
fn refuted(count: u64) -> impl Iterator<Item = (Dice, String, String)> {
    seeds(count).filter_map(|seed| {
        let mut formulas = Formulas::new(seed);
        let problem = formulas.problem(6);
        let replies = run(&format!("{problem} (check-sat) (get-proof)"));
        let commands = replies.lines().filter(|line| line.starts_with("(assume") || line.starts_with("(step"));
        let proof = Vec::from_iter(commands).join("\n");
        replies.starts_with("unsat").then_some((formulas.dice, problem, proof))
    })
}

/// Whether the problem has a model that the checker accepts.
fn has_model(problem: &str) -> bool {
    let replies = run(&format!("{problem} (check-sat) (get-model)"));
    replies.starts_with("sat") && verify(problem, &replies).is_ok()
}

/// Replaces a token wherever it is not the name of a rule.
fn replaced(text: &str, old: &str, new: &str) -> String {
    let line = |line: &str| {
        let (terms, rest) = line.split_at(line.find(":rule").unwrap_or(line.len()));
        let terms = tokens(terms).into_iter().map(|token| if token == old { new.into() } else { token });
        format!("{} {rest}\n", Vec::from_iter(terms).join(" "))
    };
    text.lines().map(line).collect()
}

/// Changes a multiplier, a premise, a literal, a rule or an assumption, or drops a command.
fn damaged(proof: &str, dice: &mut Dice) -> String {
    let mut lines = Vec::from_iter(proof.lines().map(tokens));
    let line = dice.below(lines.len());
    let (step, name) = (format!("t{}", 1 + dice.below(line + 1)), format!("@p{}", 1 + dice.below(9)));
    let words = &mut lines[line];
    let (keyword, distance, new) = match dice.below(6) {
        0 => (":args", 2, dice.pick(&["0", "2", "(- 1)", "0.5", ""]).into()),
        1 => (":premises", 2, if dice.one_in(3) { String::new() } else { step }),
        2 => ("cl", 1, if dice.one_in(2) { String::new() } else { name }),
        3 => (":rule", 1, dice.pick(&["resolution", "weakening", "contraction", "or", "true", "poly_simp"]).into()),
        4 => ("assume", 2, dice.pick(&["false", "not", "or", "<"]).into()),
        _ => ("", 0, String::new()),
    };
    match words.iter().position(|word| word == keyword) {
        Some(start) => {
            let places = Vec::from_iter((start + distance..words.len()).filter(|&at| !"()".contains(&words[at])));
            words[places[dice.below(places.len().min(3))]] = new;
        }
        None => words.clear(),
    }
    Vec::from_iter(lines.iter().map(|words| words.join(" "))).join("\n")
}

const CHANGES: [(&str, &str); 14] = [
    ("Int", "Real"),
    ("<", "<="),
    (">", ">="),
    ("<=", ">="),
    ("=", "distinct"),
    ("distinct", "="),
    ("and", "or"),
    ("or", "and"),
    ("xor", "or"),
    ("=>", "or"),
    ("+", "-"),
    ("false", "true"),
    ("0", "1"),
    ("2", "3"),
];

/// The proof gets the same change as the problem, so its assumptions still hold and a step has to fail.
#[test]
fn no_proof_fits_a_satisfiable_variant() {
    let (mut variants, mut by_rules) = (0, 0);
    for (mut dice, problem, proof) in refuted(800) {
        for (old, new) in CHANGES {
            let (variant, adapted) = (replaced(&problem, old, new), replaced(&proof, old, new));
            if !has_model(&variant) {
                continue;
            }
            assert!(verify(&variant, &proof).is_err(), "{variant}\n{proof}");
            let error = verify(&variant, &adapted).expect_err(&variant);
            (variants, by_rules) = (variants + 1, by_rules + usize::from(!error.message.contains("is not asserted")));
            for _ in 0..10 {
                let damaged = damaged(&adapted, &mut dice);
                assert!(verify(&variant, &damaged).is_err(), "{variant}\n{damaged}");
            }
        }
    }
    assert!(variants > 200 && 2 * by_rules > variants, "{by_rules} of {variants}");
}

#[test]
fn no_proof_survives_the_loss_of_an_assertion_that_it_needs() {
    let mut variants = 0;
    for (mut dice, problem, proof) in refuted(300) {
        for assertion in problem.lines().filter(|line| line.starts_with("(assert")) {
            let variant = problem.replace(assertion, &format!("(push 1) {assertion} (pop 1)"));
            if has_model(&variant) {
                variants += 1;
                for proof in [damaged(&proof, &mut dice), proof.clone()] {
                    assert!(verify(&variant, &proof).is_err(), "{variant}\n{proof}");
                }
            }
        }
    }
    assert!(variants > 100, "{variants}");
}

#[test]
fn a_proof_that_is_cut_off_is_rejected() {
    for (mut dice, problem, proof) in refuted(200) {
        verify(&problem, &proof).unwrap();
        let line_ends = proof.match_indices('\n').map(|found| found.0);
        for end in line_ends.chain([proof.len() - 1, dice.below(proof.len())]) {
            assert!(verify(&problem, &proof[..end]).is_err(), "{problem}\n{}", &proof[..end]);
        }
    }
}

/// In a sum of inequalities, each with a variable, no multiplier can change alone.
#[test]
fn a_wrong_multiplier_is_found_at_its_step() {
    for seed in seeds(100) {
        let (mut dice, length) = (Dice::new(seed), 2 + seed as usize % 5);
        let sort = dice.pick(&["Int", "Real"]);
        let mut problem = String::from_iter((0..=length).map(|index| format!("(declare-const x{index} {sort})")));
        for index in 0..length {
            problem += &format!("(assert (<= x{index} (* {} x{})))", 1 + dice.below(3), index + 1);
        }
        problem += &format!("(assert (<= x{length} 0)) (assert (>= x0 1))");
        let proof = run(&format!("{problem} (check-sat) (get-proof)"));
        let step = proof.lines().rfind(|line| line.contains("la_generic")).unwrap();
        let mut words = tokens(step);
        let at = words.iter().position(|word| word == ":args").unwrap() + 2 + dice.below(length + 2);
        words[at] = format!("(+ {} 1)", words[at]);
        let error = verify(&problem, &proof.replace(step, &words.join(" "))).unwrap_err();
        assert!(error.step.as_ref() == Some(&words[2]) && error.message.contains("does not cancel"), "{error}");
    }
}
