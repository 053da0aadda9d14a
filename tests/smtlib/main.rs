//! SMT-LIB scripts, run through the library's interpreter.

mod arithmetic;
mod commands;
mod errors;
mod evidence;
mod names;
mod objectives;
mod products;
mod shorthands;
mod soft;
mod terms;

use gainfree::smtlib::Interpreter;

/// Runs a dialogue whose lines are `COMMANDS --> REPLIES`, or commands that have no reply.
///
/// Line breaks and indents in the replies count as one space, and `...` stands for any text within one reply line.
#[track_caller]
fn dialogue(lines: &str) {
    let mut session = Interpreter::new();
    for line in lines.lines() {
        let (commands, expected) = line.split_once("-->").unwrap_or((line, ""));
        let replies = session.execute(commands.trim());
        let joined = replies.lines().map(str::trim).collect::<Vec<_>>().join("\n");
        assert!(matches(expected.trim(), &joined), "{}\ngave:\n{replies}", line.trim());
    }
}

fn matches(pattern: &str, text: &str) -> bool {
    let (start, rest) = pattern.split_once("...").map_or((pattern, None), |(start, rest)| (start, Some(rest)));
    if !text.replace('\n', " ").starts_with(start) {
        return false;
    }
    let text = &text[start.len()..];
    let Some(rest) = rest else { return text.is_empty() };
    (0..=text.find('\n').unwrap_or(text.len())).filter_map(|skip| text.get(skip..)).any(|text| matches(rest, text))
}

/// Checks lines of the form `FORMULA --> ANSWER`, each in a scope of its own after the same start.
#[track_caller]
fn answers(start: &str, lines: &str) {
    let scoped = |line: &str| {
        let (formula, answer) = line.split_once("-->").unwrap();
        format!("\n(push 1) (assert {formula}) (check-sat) (pop 1) --> {answer}")
    };
    dialogue(&(start.replace('\n', " ") + &lines.lines().map(scoped).collect::<String>()));
}

const INTS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int)";
const REALS: &str = "(declare-const x Real) (declare-const y Real) (declare-const z Real)";

/// Says that `n` pigeons have different holes among `n - 1`, which no search by resolution refutes in time.
/// The factor hides from the solver that the values are few, so it has no counting argument.
fn pigeons(n: usize) -> String {
    let declarations: String = (0..n).map(|i| format!("(declare-const p{i} Int) (assert (< 0 p{i} {n}))")).collect();
    format!("{declarations} (assert (distinct {}))", (0..n).map(|i| format!(" (* 9 p{i})")).collect::<String>())
}

#[test]
fn a_timeout_gives_unknown_and_leaves_the_solver_usable() {
    dialogue(&format!(
        r#"{INTS} (assert (< x y)) (set-option :timeout 50) (get-option :timeout) --> 50
        (push 1) {} (check-sat) --> unknown
        (get-info :reason-unknown) --> (:reason-unknown "timeout")
        (get-model) --> (error "...there is no model...")
        (pop 1) (set-option :timeout 0) (check-sat) --> sat
        (get-info :reason-unknown) --> (error "...did not answer unknown")
        (assert (< y x)) (check-sat) --> unsat"#,
        pigeons(30)
    ));
}

#[test]
fn every_benchmark_gives_its_stated_status() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benchmarks-smtlib")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let scripts: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "smt2")).collect();
    assert!(scripts.len() >= 10);
    for path in scripts {
        let script = std::fs::read_to_string(&path).unwrap();
        let stated: Vec<_> = script.split(":status ").skip(1).filter_map(|rest| rest.split(')').next()).collect();
        let replies = Interpreter::new().execute(&script);
        let given: Vec<_> = replies.lines().filter(|line| matches!(*line, "sat" | "unsat" | "unknown")).collect();
        assert!(!stated.is_empty() && !replies.contains("(error"), "{path:?}: {replies}");
        assert_eq!(given, stated, "{path:?}");
    }
}
