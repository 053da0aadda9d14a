//! The flags, exit codes and output formats of the command.

use serde_json::{Value, json};

use crate::launch::{Run, gainfree, on_file, scratch};

const PINNED: &str = "(declare-const x Real) (assert (! (= (* 2 x) (- 7)) :named half)) (check-sat)";
const MODEL: &str = "(\n  (define-fun x () Real (- (/ 7.0 2.0)))\n)\n";
const CONFLICT: &str = "(declare-const x Int) (declare-const y Int)
(assert (! (<= x (+ (* 2 y) 1)) :named growth))
(assert (! (<= y 3) :named cap))
(assert (>= x 8))
(check-sat)";
const BOOLEAN: &str = "(declare-const p Bool) (declare-const q Bool)
(assert (! (xor p q) :named odd))
(check-sat) (assert (= p q)) (check-sat)";

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// The output of a run that succeeds.
fn output(line: &str, input: &str) -> String {
    let run = gainfree(&words(line), input);
    assert_eq!(run.code, Some(0), "{line}: {run:?}");
    run.out
}

fn sorted<'a>(parts: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut parts = Vec::from_iter(parts);
    parts.sort_unstable();
    parts
}

/// Whether the value has all that is expected. Objects may have gained fields, and lists may be in any order.
fn covers(value: &Value, expected: &Value) -> bool {
    match (value, expected) {
        (Value::Object(fields), Value::Object(expected)) => {
            expected.iter().all(|(key, expected)| fields.get(key).is_some_and(|value| covers(value, expected)))
        }
        (Value::Array(items), Value::Array(expected)) => {
            items.len() == expected.len()
                && expected.iter().all(|expected| items.iter().any(|item| covers(item, expected)))
        }
        _ => value == expected,
    }
}

fn assert_json(line: &str, input: &str, expected: &Value) {
    let text = output(line, input);
    assert!(covers(&serde_json::from_str(&text).unwrap(), expected), "{line}: {text}");
}

#[test]
fn flags() {
    let own = ["", "-", "--check-models", "--timeout 0", "--timeout 600.5"];
    let of_other_solvers =
        ["-in -smt2 -v:0 -T:600", "--incremental --quiet --produce-models", "--lang smt2", "--lang=smt2.6"];
    for line in own.into_iter().chain(of_other_solvers) {
        assert_eq!(gainfree(&words(line), PINNED), Run::quiet(0, "sat\n"), "{line}");
    }
    assert_eq!(on_file(&["--model"], "release-model.smt2", PINNED), Run::quiet(0, &format!("sat\n{MODEL}")));
    assert_eq!(output("--parse-only", PINNED), "");
    let run = gainfree(&["--stats"], CONFLICT);
    assert!(run.out == "unsat\n" && run.errors.starts_with("(:") && run.errors.contains(":class "), "{run:?}");
    for line in ["--version", "-V"] {
        assert_eq!(output(line, ""), format!("gainfree {}\n", env!("CARGO_PKG_VERSION")));
    }
    for line in ["--help", "-h", "help", "help lp", "lp --help", "check -h", "explain --help"] {
        assert!(output(line, "").contains("gainfree"), "{line}");
    }
}

#[test]
fn exit_codes() {
    for (line, input, code) in [
        ("", "(assert", 1),
        ("--parse-only", "(assert missing)", 1),
        ("release-missing.smt2", "", 1),
        ("explain -", "(assert", 1),
        ("lp -", "min x st", 1),
        ("--no-such-flag", "", 2),
        ("--timeout soon", "", 2),
        ("lp", "", 2),
        ("check -", "", 2),
        ("explain --format none -", "", 2),
    ] {
        assert_eq!(gainfree(&words(line), input).code, Some(code), "{line}");
    }
    let run = gainfree(&[], "(assert missing)\n(check-sat)");
    assert!(run.out.starts_with("(error \"<stdin>:1:9: ") && run.out.ends_with("\")\nsat\n"), "{run:?}");
}

#[test]
fn replies() {
    for (commands, reply) in [
        ("(get-model)", MODEL),
        ("(get-value (x (< x 0)))", "((x (- (/ 7.0 2.0))) ((< x 0) true))\n"),
        ("(get-assignment)", "((half true))\n"),
        ("(define-const n Int (- 2)) (check-sat) (get-value (n))", "sat\n((n (- 2)))\n"),
        (
            "(declare-fun p () Bool) (assert p) (check-sat-assuming ((not p))) (get-unsat-assumptions)",
            "unsat\n((not p))\n",
        ),
        ("(push 1) (assert (> x 0)) (check-sat) (get-unsat-core) (pop 1) (check-sat)", "unsat\n(half)\nsat\n"),
        ("(assert false) (reset-assertions) (check-sat) (reset) (exit) (check-sat)", "sat\n"),
        ("(set-option :print-success true) (set-info :status sat) (echo \"a\")", "success\nsuccess\n\"a\"\n"),
        ("(set-option :timeout 600000) (get-option :timeout) (set-option :no-such 1)", "600000\nunsupported\n"),
        (
            "(get-info :name) (get-info :error-behavior)",
            "(:name \"gainfree\")\n(:error-behavior continued-execution)\n",
        ),
        ("(push) (get-info :assertion-stack-levels)", "(:assertion-stack-levels 1)\n"),
    ] {
        assert_eq!(output("", &format!("{PINNED} {commands}")), format!("sat\n{reply}"), "{commands}");
    }
}

#[test]
fn objectives() {
    for (bound, goal, optimum) in [
        ("(<= x 5)", "maximize", "5.0"),
        ("(< x 5)", "maximize", "(+ 5.0 (* (- 1.0) epsilon))"),
        ("(> x 5)", "minimize", "(+ 5.0 epsilon)"),
        ("(> x 0)", "minimize", "epsilon"),
        ("(> x 5)", "maximize", "oo"),
        ("(< x 5)", "minimize", "(* (- 1) oo)"),
    ] {
        let script = format!("(declare-const x Real) (assert {bound}) ({goal} x) (check-sat) (get-objectives)");
        assert_eq!(output("", &script), format!("sat\n(objectives\n  (x {optimum})\n)\n"));
    }
}

#[test]
fn evidence() {
    let farkas = output("", &format!("{CONFLICT} (get-farkas)"));
    let rows = ["  (1 (<= (* (- 1) x) (- 8)) @4)", "  (1 (<= (+ x (* (- 2) y)) 1) growth)", "  (2 (<= y 3) cap)"];
    assert_eq!(sorted(farkas.lines()), sorted(["unsat", "(farkas", ")"].into_iter().chain(rows)));
    assert!(output("", &format!("{CONFLICT} (get-interpolants growth cap)")).starts_with("unsat\n(("));

    let run = on_file(&["--proof", "release.alethe"], "release-conflict.smt2", CONFLICT);
    assert_eq!(run, Run::quiet(0, "unsat\n"));
    assert!(std::fs::read_to_string(scratch("release.alethe")).unwrap().starts_with("; gainfree-proof "));
    std::fs::write(scratch("release-pinned.smt2"), PINNED).unwrap();
    for (line, input, kind) in [
        ("release-conflict.smt2 release.alethe --check-sat 1", "", "proof"),
        ("release-conflict.smt2 -", &output("", &format!("{CONFLICT} (get-proof)")), "proof"),
        ("release-conflict.smt2 -", &farkas, "Farkas certificate"),
        ("release-pinned.smt2 -", MODEL, "model"),
    ] {
        assert_eq!(output(&format!("check {line}"), input), format!("valid {kind} for check-sat 1\n"));
    }
    assert_eq!(gainfree(&words("check release-pinned.smt2 release.alethe"), "").code, Some(1));
}

#[test]
fn explanations() {
    let growth = json!({
        "label": "growth", "line": 2, "multiplier": "1", "head": "x", "coefficients": { "x": "1", "y": "-2" },
        "relation": "<=", "bound": "1", "text": "x <= 2*y + 1",
    });
    let farkas = json!({
        "version": 1, "check_sat": 1, "status": "unsat", "kind": "farkas", "cycle": [],
        "sides": [growth, { "label": "cap", "multiplier": "2" }, { "label": null, "line": 4, "head": null }],
        "sum": { "relation": "<=", "bound": "-1" },
    });
    assert_json("explain --format json -", CONFLICT, &farkas);
    let core = json!({
        "version": 1, "check_sat": 2, "status": "unsat", "kind": "core", "minimal": true, "needs_rounding": false,
        "core": [{ "label": "odd", "line": 2, "formula": "(xor p q)" }, { "label": null, "line": 3 }],
    });
    assert_json("explain --format json --timeout 600 -", BOOLEAN, &core);
    assert_json("explain --format json --check-sat 1 -", BOOLEAN, &json!({ "check_sat": 1, "status": "sat" }));
    assert!(output("explain -", CONFLICT).starts_with("unsat: "));
    assert!(output("explain --format text -", PINNED).starts_with("sat: "));
    assert!(output("explain --format dot -", CONFLICT).starts_with("digraph explanation {\n"));
}

#[test]
fn linear_programs() {
    let mps = "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 4\nRHS\n rhs need 2\nENDATA\n";
    let report = "status: optimal\nobjective: 3/2\nprimal solution (1 of 1 not 0):\n  x  1/2\n\
        dual solution (1 of 1 not 0):\n  need  3/4\n";
    assert_eq!([output("lp -", mps), output("lp --format text -", mps)], [report; 2]);
    let cases = [
        (mps, json!({ "status": "optimal", "objective": "3/2", "primal": { "x": "1/2" }, "dual": { "need": "3/4" } })),
        ("max x st a: x >= 1 end", json!({ "status": "unbounded", "objective": null, "primal": {}, "primal_ray": {} })),
        ("min x st a: x <= -1 end", json!({ "status": "infeasible", "objective": null, "dual_ray": {}, "dual": {} })),
    ];
    for (program, mut result) in cases {
        result["version"] = 1.into();
        assert_json("lp - --format json", program, &result);
        let run = on_file(&["lp", "--format", "json"], "release-program", program);
        assert_eq!(output("check release-program -", &run.out), "valid\n");
    }
}
