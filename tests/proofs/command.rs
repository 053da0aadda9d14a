//! `--proof` and `gainfree check`.

#[path = "../support/launch.rs"]
mod launch;

/// The exit code, standard output and standard error of a run among the stored files.
pub fn gainfree(arguments: &[&str], input: &str) -> (i32, String, String) {
    let run = launch::gainfree_in("tests/stored/proofs", arguments, input);
    (run.code.unwrap(), run.out, run.errors)
}

#[test]
fn a_file_of_proofs_covers_every_unsat_check() {
    let path = format!("{}/rules-{}.alethe", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    assert_eq!(
        gainfree(&["--proof", &path, "rules.smt2"], ""),
        (0, format!("sat\n{}", "unsat\n".repeat(8)), "".into())
    );
    assert_eq!(gainfree(&["check", "rules.smt2", &path], "").1, "valid proofs for check-sat 2, 3, 4, 5, 6, 7, 8, 9\n");
    assert_eq!(gainfree(&["check", "rules.smt2", &path, "--check-sat", "3"], "").1, "valid proof for check-sat 3\n");

    // No proof of an earlier run stays behind.
    assert_eq!(gainfree(&["--proof", &path, "open.smt2"], "").0, 0);
    assert_eq!(gainfree(&["check", "rules.smt2", &path], "").0, 1);
    std::fs::remove_file(path).unwrap();
}

#[test]
fn valid_evidence_has_exit_code_0() {
    for (problem, evidence, kind) in [
        ("cycle.smt2", "cycle.v1.proof", "proof"),
        ("cycle.smt2", "cycle.v1.farkas", "Farkas certificate"),
        ("open.smt2", "open.v1.model", "model"),
    ] {
        assert_eq!(
            gainfree(&["check", problem, evidence], ""),
            (0, format!("valid {kind} for check-sat 1\n"), "".into())
        );
    }
    assert_eq!(gainfree(&["check", "open.smt2", "-"], &gainfree(&["--model", "open.smt2"], "").1).0, 0);
}

#[test]
fn nothing_else_has_exit_code_0() {
    for (arguments, input, code, why) in [
        ("open.smt2 cycle.v1.proof", "", 1, "cycle.v1.proof:"),
        ("open.smt2 cycle.v1.farkas", "", 1, "cycle.v1.farkas:"),
        ("cycle.smt2 open.v1.model", "", 1, "open.v1.model:"),
        ("rules.smt2 rules.v1.alethe --check-sat 1", "", 1, "there is no proof for check-sat 1"),
        ("open.smt2 open.v1.model --check-sat 2", "", 1, "there is no check-sat 2"),
        ("cycle.smt2 -", "\n(step t7 (cl) :rule hole)", 1, "<stdin>:2:1: step t7: the rule `hole` is not accepted"),
        ("cycle.smt2 -", "", 1, "there is no proof"),
        ("cycle.smt2 -", "unsat\n", 1, "there is no proof"),
        ("cycle.smt2 -", "{}", 1, "gainfree: "),
        ("- -", "(assert false)", 1, "there is no proof"),
        ("cycle.smt2 cycle.smt2", "", 1, "is not accepted"),
        ("cycle.v1.proof cycle.smt2", "", 1, "is not accepted"),
        ("cycle.smt2 missing", "", 1, "cannot read missing"),
        ("missing cycle.v1.proof", "", 1, "cannot read missing"),
        ("cycle.smt2", "", 2, "<EVIDENCE>"),
        ("cycle.smt2 cycle.v1.proof --check-sat 0", "", 2, "--check-sat"),
    ] {
        let (found, out, errors) = gainfree(&Vec::from_iter(["check"].into_iter().chain(arguments.split(' '))), input);
        assert!(found == code && out.is_empty() && errors.contains(why), "{arguments}: {found} {out} {errors}");
    }
}

#[test]
fn every_check_without_a_proof_is_named() {
    let path = format!("{}/front-{}.alethe", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let script = "(set-option :opt.priority pareto) (assert-soft true) (check-sat) (check-sat) (check-sat) (check-sat)";
    let (code, out, errors) = gainfree(&["--proof", &path], script);
    assert_eq!((code, out.as_str()), (1, "sat\nunsat\nsat\nunsat\n"));
    assert!(errors.contains("proof for check-sat 2") && errors.contains("proof for check-sat 4"), "{errors}");
    std::fs::remove_file(path).unwrap();
}
