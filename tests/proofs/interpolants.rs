//! Interpolants are inductive, and have only shared symbols.

use gainfree::check::verify;
use gainfree::{Answer, Op, Solver, SolverError, Sort, proof};

use crate::formulas::{Formulas, SYMBOLS};
use crate::random::seeds;
use crate::{run, tokens};

/// The members of a list.
fn members(list: &str) -> Vec<String> {
    let (mut members, mut depth) = (Vec::<String>::new(), 0);
    for token in tokens(list) {
        if depth == 1 && token != ")" {
            members.push(String::new());
        }
        depth += i32::from(token == "(") - i32::from(token == ")");
        if let Some(member) = members.last_mut().filter(|_| depth > 0) {
            *member += &format!("{token} ");
        }
    }
    members
}

/// Whether a checked proof shows that the formulas contradict each other. They must have no model.
fn is_refuted(declarations: &str, formulas: &str) -> bool {
    let problem = format!("{declarations} (assert (and {formulas}))");
    let replies = run(&format!("{problem} (check-sat) (get-proof)"));
    assert!(replies.starts_with("un"), "{problem}\n{replies}");
    replies.starts_with("unsat") && verify(&problem, &replies).is_ok()
}

#[test]
fn random_sequences_are_inductive_over_shared_symbols() {
    let (mut shown, mut undecided, mut telling) = (0, 0, 0);
    for seed in seeds(1200) {
        let mut formulas = Formulas::new(seed);
        let (declarations, count) = (formulas.declarations(), 2 + formulas.dice.below(3));
        let (mut script, mut request, mut parts) = (declarations.clone(), String::new(), Vec::new());
        for part in 0..count {
            formulas.window = part..(part + 3).min(SYMBOLS);
            let pair =
                [formulas.walls(), formulas.assertion()].map(|first| format!("(and {first} {})", formulas.assertion()));
            script += &format!("(assert (! {} :named a{part})) (assert (! {} :named b{part}))\n", pair[0], pair[1]);
            request += &format!("(and a{part} b{part})");
            parts.push(pair.join(" "));
        }
        let replies =
            run(&format!("(set-option :produce-interpolants true) {script} (check-sat) (get-interpolants {request})"));
        let Some(reply) = replies.strip_prefix("unsat\n") else { continue };
        if reply.contains("gave up") {
            undecided += 1;
            continue;
        }
        let interpolants = members(reply);
        assert!(interpolants.len() == count - 1 && !reply.starts_with("(error"), "{script}\n{reply}");
        for (cut, interpolant) in interpolants.iter().enumerate() {
            let sides = [&parts[..=cut], &parts[cut + 1..]].map(|side| tokens(&side.join(" ")));
            let symbols = Vec::from_iter(tokens(interpolant).into_iter().filter(|token| token.starts_with(['x', 'p'])));
            let is_shared = |symbol: &String| symbol == "xor" || sides.iter().all(|side| side.contains(symbol));
            assert!(symbols.iter().all(is_shared), "{script}\n{reply}");
            telling += usize::from(!symbols.is_empty());
        }
        let chain = [vec!["true".into()], interpolants, vec!["false".into()]].concat();
        for (part, ends) in parts.iter().zip(chain.windows(2)) {
            let refuted = is_refuted(&declarations, &format!("{} {part} (not {})", ends[0], ends[1]));
            *(if refuted { &mut shown } else { &mut undecided }) += 1;
        }
    }
    assert!(telling > 100 && shown > 20 * undecided, "{telling} {shown} {undecided}");
}

const CHAIN: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const w Int)
    (assert (! (<= x 1) :named a)) (assert (! (<= y (* 2 x)) :named b))
    (assert (! (<= z (+ y 3)) :named c)) (assert (! (and (<= w z) (> w 5)) :named d))";

#[test]
fn a_conflict_gives_its_partial_sums() {
    let reply = |parts: &str| run(&format!("{CHAIN} (check-sat) (get-interpolants {parts})")).replace("unsat\n", "");
    assert_eq!(reply("a b c d"), "((<= x 1) (<= y 2) (<= z 5))\n");
    assert_eq!(reply("(and b a) (and c d)"), "((<= y 2))\n");
    assert_eq!(reply("a b"), "((<= x 1))\n", "the last part takes the others");
    assert_eq!(reply("d c"), "((<= (* (- 1) z) (- 6)))\n");
    for parts in ["a e", "a a", "a (and b a)"] {
        assert!(reply(parts).contains("is not the label of an assertion, or is listed twice"), "{parts}");
    }
    assert!(run(&format!("{CHAIN} (get-interpolants a b)")).contains("there is no refutation"));
}

/// No formula of linear arithmetic says that `y` is even, so the interpolant has to list cases.
#[test]
fn rounding_and_branching_have_interpolants() {
    let declarations = "(declare-const x Int) (declare-const y Int) (declare-const z Int)";
    let parts = ["(= y (* 2 x))", "(and (= y (+ (* 2 z) 1)) (<= 0 y 6))"];
    let script = format!("{declarations} (assert (! {} :named a)) (assert (! {} :named b))", parts[0], parts[1]);
    let replies = run(&format!("{script} (check-sat) (get-interpolants a b)"));
    let interpolant = &members(replies.strip_prefix("unsat\n").unwrap())[0];
    assert!(is_refuted(declarations, &format!("{} (not {interpolant})", parts[0])));
    assert!(is_refuted(declarations, &format!("{} {interpolant}", parts[1])));
}

#[test]
fn an_interpolant_that_cannot_be_had_is_refused() {
    let mut solver = Solver::new();
    let x = solver.declare("x", Sort::Int);
    let never = solver.apply(Op::Lt, &[x, x]).unwrap();
    solver.assert_named("never", never).unwrap();
    assert_eq!(solver.check(), Ok(Answer::Unsat));
    solver.set_timeout(Some(std::time::Duration::ZERO));
    assert!(matches!(proof::interpolants(&mut solver, &[["never"]]), Err(SolverError::Unknown(_))));
}

#[test]
fn the_library_gives_terms_that_can_be_asserted() {
    let mut solver = Solver::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| solver.declare(name, Sort::Real));
    let p = solver.declare("p", Sort::Bool);
    let rising = solver.apply(Op::Lt, &[x, y, z]).unwrap();
    let first = solver.apply(Op::Or, &[p, rising]).unwrap();
    let [back, not_p] = [solver.apply(Op::Le, &[z, x]).unwrap(), solver.apply(Op::Not, &[p]).unwrap()];
    solver.push();
    solver.assert_named("first", first).unwrap();
    solver.assert_named("back", back).unwrap();
    assert_eq!(proof::interpolants(&mut solver, &[["first"], ["back"]]), Err(SolverError::NotUnsat));
    assert_eq!(solver.check_assuming(&[not_p]), Ok(Answer::Unsat));
    assert_eq!(proof::interpolants(&mut solver, &[["first"], ["x"]]), Err(SolverError::Label("x".into())));
    let [interpolant] = proof::interpolants(&mut solver, &[["first"], ["back"]]).unwrap()[..] else { panic!() };
    solver.pop().unwrap();

    assert!(!solver.to_smtlib(interpolant).contains('y'));
    let denial = solver.apply(Op::Not, &[interpolant]).unwrap();
    assert_eq!(solver.check_assuming(&[first, denial]), Ok(Answer::Unsat));
    assert_eq!(solver.check_assuming(&[interpolant, back, not_p]), Ok(Answer::Unsat));
}
