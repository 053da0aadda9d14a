//! Interpolants are inductive, and have only shared symbols.

use std::iter::successors;

use gainfree::check::verify;
use gainfree::{Answer, Op, Solver, SolverError, Sort, proof};

use crate::formulas::{Formulas, SYMBOLS};
use crate::random::{Dice, seeds};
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

/// A checked proof shows that the formulas contradict each other.
fn assert_refuted(declarations: &str, formulas: &str) {
    let problem = format!("{declarations} (assert (and {formulas}))");
    let replies = run(&format!("{problem} (check-sat) (get-proof)"));
    assert!(replies.starts_with("unsat") && verify(&problem, &replies).is_ok(), "{problem}\n{replies}");
}

/// The parts from `first` up to `root` in the nested syntax, with random parents.
fn nest(dice: &mut Dice, first: usize, root: usize, parents: &mut [usize]) -> String {
    let (mut text, mut start) = (String::new(), first);
    while start < root {
        let child = start + dice.below(root - start);
        parents[child] = root;
        let subtree = nest(dice, start, child, parents);
        text += &if start == first { subtree } else { format!("({subtree})") };
        start = child + 1;
    }
    format!("{text} (and a{root} b{root})")
}

/// The interpolants of parts with two assertions each, which are inductive over shared symbols. None if it is `sat`.
fn judge(declarations: &str, parts: &[[String; 2]], parents: &[usize], request: &str) -> Vec<String> {
    let (mut script, count) = (declarations.to_owned(), parts.len());
    for (part, [first, second]) in parts.iter().enumerate() {
        script += &format!("(assert (! {first} :named a{part})) (assert (! {second} :named b{part}))\n");
    }
    let replies =
        run(&format!("(set-option :produce-interpolants true) {script} (check-sat) (get-interpolants {request})"));
    let Some(reply) = replies.strip_prefix("unsat\n") else {
        assert!(replies.starts_with("sat"), "{script}\n{replies}");
        return Vec::new();
    };
    let (interpolants, parts) = (members(reply), Vec::from_iter(parts.iter().map(|pair| pair.join(" "))));
    assert!(interpolants.len() == count - 1 && !reply.starts_with("(error"), "{script}\n{request}\n{reply}");
    for (cut, interpolant) in interpolants.iter().enumerate() {
        let is_below = |part: usize| successors(Some(part), |&part| parents.get(part).copied()).any(|up| up == cut);
        let side = |below: bool| (0..count).filter(move |&part| is_below(part) == below);
        let sides = [true, false].map(|below| Vec::from_iter(side(below).flat_map(|part| tokens(&parts[part]))));
        let is_shared = |symbol: &String| sides.iter().all(|side| side.contains(symbol));
        assert!(symbols(interpolant).iter().all(is_shared), "{script}\n{reply}");
    }
    for (index, part) in parts.iter().enumerate() {
        let children = (0..index).filter(|&child| parents[child] == index).map(|child| &*interpolants[child]);
        let conclusion = interpolants.get(index).map_or("false", String::as_str);
        assert_refuted(declarations, &format!("{} {part} (not {conclusion})", String::from_iter(children)));
    }
    interpolants
}

fn symbols(formula: &str) -> Vec<String> {
    tokens(formula).into_iter().filter(|token| token.starts_with(['x', 'p']) && token != "xor").collect()
}

#[test]
fn random_sequences_and_trees_are_inductive_over_shared_symbols() {
    let (mut telling, mut branching) = (0, 0);
    for seed in seeds(1200) {
        let mut formulas = Formulas::new(seed);
        let (declarations, count) = (formulas.declarations(), 2 + formulas.dice.below(4));
        let mut parents = vec![count; count];
        let request = nest(&mut formulas.dice, 0, count - 1, &mut parents);
        let part = |part: usize| {
            formulas.window = part..(part + 3).min(SYMBOLS);
            [formulas.walls(), formulas.assertion()].map(|first| format!("(and {first} {})", formulas.assertion()))
        };
        let interpolants = judge(&declarations, &Vec::from_iter((0..count).map(part)), &parents, &request);
        telling += interpolants.iter().filter(|interpolant| !symbols(interpolant).is_empty()).count();
        let speaking = || interpolants.iter().zip(&parents).filter(|child| child.0.trim() != "true");
        branching += (0..count).filter(|part| speaking().filter(|child| child.1 == part).count() > 1).count();
    }
    assert!(telling > 100 && branching > 50, "{telling} {branching}");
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

#[test]
fn a_tree_gives_the_sum_of_each_subtree() {
    let reply = |parts: &str| run(&format!("{CHAIN} (check-sat) (get-interpolants {parts})")).replace("unsat\n", "");
    for parts in ["a b (d) c", "(a b) (d) c", "a b ((d)) c"] {
        assert_eq!(reply(parts), "((<= x 1) (<= y 2) (<= (* (- 1) z) (- 6)))\n", "{parts}");
    }
    assert_eq!(reply("d ((and a b)) c"), "((<= (* (- 1) z) (- 6)) (<= y 2))\n");
    assert_eq!(reply("a (d (c)) b"), reply("a (d) (c) b"));
    for (parts, cause) in [("a (b)", "the part at the root"), ("a () b", "a symbol"), ("a (b 1) c", "a symbol")] {
        assert!(reply(parts).contains(&format!("expected {cause}")), "{parts}");
    }
}

#[test]
fn the_library_takes_a_tree_in_any_order_that_has_children_first() {
    let mut solver = Solver::new();
    let symbols = ["v", "w", "x", "y", "z"].map(|name| solver.declare(name, Sort::Real));
    for (index, label) in ["vw", "wx", "xy", "yz", "zv"].into_iter().enumerate() {
        let less = solver.apply(Op::Lt, &[symbols[index], symbols[(index + 1) % 5]]).unwrap();
        solver.assert_named(label, less).unwrap();
    }
    assert_eq!(solver.check(), Ok(Answer::Unsat));
    let parts = [["vw"], ["xy"], ["wx"], ["yz"], ["zv"]];
    let interpolants = proof::tree_interpolants(&mut solver, &parts, &[2, 3, 4, 4]).unwrap();
    let letters = |&term: &_| solver.to_smtlib(term).replace(|c: char| !c.is_alphabetic(), "");
    assert_eq!(Vec::from_iter(interpolants.iter().map(letters)), ["vw", "xy", "vx", "xz"]);
    for parents in [&[2, 3, 4][..], &[2, 3, 4, 5], &[2, 1, 4, 4], &[2, 0, 4, 4], &[2, 3, 4, 4, 4]] {
        assert_eq!(proof::tree_interpolants(&mut solver, &parts, parents), Err(SolverError::NotTree));
    }
}

#[test]
fn a_split_across_the_cut_gives_an_interpolant_that_rounds() {
    let declarations = "(declare-const x Int) (declare-const a Int) (declare-const b Int) (declare-const r Real)";
    for (parts, rounding) in [
        (["(= x (* 2 a))", "(= x (+ (* 2 b) 1))"], "div"),
        (["(= x (* 2 a))", "(and (= x (+ (* 2 b) 1)) (<= 0 x 6))"], ""),
        (["(<= (* 100 a) x (+ (* 100 a) 49))", "(<= (+ (* 100 b) 50) x (+ (* 100 b) 99))"], "div"),
        (["(= (mod x 6) 1)", "(= (mod x 4) 2)"], "div"),
        (["(= r a)", "(< b r (+ b 1))"], "to_int"),
        (["(< a r (+ a 0.5))", "(<= (- b 0.5) r b)"], "to_int"),
    ] {
        let script = format!("{declarations} (assert (! {} :named A)) (assert (! {} :named B))", parts[0], parts[1]);
        let replies = run(&format!("{script} (check-sat) (get-interpolants A B)"));
        let interpolant = &members(replies.strip_prefix("unsat\n").unwrap())[0];
        let is_local = |token: &String| ["a", "b", "error"].contains(&&**token);
        assert!(replies.contains(rounding) && !tokens(&replies).iter().any(is_local), "{parts:?}: {replies}");
        assert_refuted(declarations, &format!("{} (not {interpolant})", parts[0]));
        assert_refuted(declarations, &format!("{} {interpolant}", parts[1]));
    }
}

/// Each part keeps a sum of the shared `x0` and `x1` close to the multiples of a local symbol of its own.
#[test]
fn unbounded_congruences_have_inductive_interpolants() {
    let mut rounding = 0;
    for seed in seeds(300) {
        let (mut dice, count) = (Dice::new(seed), 2 + seed as usize % 3);
        let mut declarations =
            format!("(declare-const x0 Int) (declare-const x1 {})", ["Int", "Real"][seed as usize % 2]);
        let mut parents = vec![count; count];
        let (request, mut parts) = (nest(&mut dice, 0, count - 1, &mut parents), Vec::new());
        for part in 0..count {
            parts.push([0, 1].map(|half| {
                declarations += &format!("(declare-const x{part}_{half} Int)");
                let [first, second, rest] = [3, 3, 4].map(|limit| dice.below(limit));
                let (modulus, end) = (dice.pick(&[2, 3, 4, 6]), rest + usize::from(dice.one_in(4)));
                format!("(<= {rest} (+ (* {first} x0) (* {second} x1) (* {modulus} x{part}_{half})) {end})")
            }));
        }
        rounding += judge(&declarations, &parts, &parents, &request).iter().filter(|text| text.contains("div")).count();
    }
    assert!(rounding > 50, "{rounding}");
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
