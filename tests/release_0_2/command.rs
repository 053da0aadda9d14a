//! The new flags, commands and output formats of the command, in both dialects.

use crate::launch::{Run, gainfree, on_file, scratch};

const PINNED: &str = "(declare-const x Real) (declare-const p Bool) (assert (! (= (* 4 x) 7) :named fixed)) (assert p)";
const MODEL: &str = "(\n  (define-fun x () Real\n    (/ 7.0 4.0))\n  (define-fun p () Bool\n    true)\n)\n";

/// The output of a run that succeeds.
fn output(line: &str, input: &str) -> String {
    let run = gainfree(&Vec::from_iter(line.split_whitespace()), input);
    assert_eq!(run.code, Some(0), "{line} {input}: {run:?}");
    run.out
}

#[test]
fn flags() {
    let script = format!("{PINNED} (check-sat)");
    for line in [
        "--dialect standard",
        "--dialect z3 -in -smt2 -nw -v:1",
        "-t:600000 -T:600 -memory:60000",
        "timeout=600000 memory_max_size=60000 smt.random_seed=1 model_validate=true unheard.of=1",
    ] {
        assert_eq!(output(line, &script), "sat\n", "{line}");
    }
    for line in ["-model", "dump_models=true"] {
        assert_eq!(output(&format!("--dialect z3 {line}"), &script), format!("sat\n{MODEL}"));
    }
    for line in ["-st", "stats=true"] {
        let replies = output(&format!("--dialect z3 {line}"), &script);
        assert!(
            replies.starts_with("sat\n(:") && replies.contains(":simplex-rows ") && replies.contains(":new-atoms ")
        );
    }
    assert_eq!(output("-version", ""), output("--version", ""));
    std::fs::write(scratch("release-2.smt2"), script).unwrap();
    assert_eq!(output("-file:release-2.smt2", ""), "sat\n");
    for line in [&["--dialect", "yices"][..], &["model.v2=true"], &["timeout=soon"]] {
        assert_eq!(gainfree(line, "").code, Some(2), "{line:?}");
    }
}

#[cfg(unix)]
#[test]
fn the_name_z3_chooses_the_dialect() {
    let link = scratch("release-2").join("z3");
    std::fs::create_dir_all(scratch("release-2")).unwrap();
    let _ = std::fs::remove_file(&link);
    std::os::unix::fs::symlink(crate::launch::GAINFREE, &link).unwrap();
    assert_eq!(crate::launch::feed(&mut std::process::Command::new(link), "(echo \"a\")"), Run::quiet(0, "a\n"));
}

#[test]
fn terms_and_commands_of_both_dialects() {
    for (commands, reply) in [
        ("(eval (div (- 7) 2)) (eval (mod (- 7) 2)) (eval (to_int x))", "(- 4)\n1\n1\n"),
        ("(eval (is_int x)) (eval ((_ divisible 3) 9))", "false\ntrue\n"),
        ("(eval (implies p (iff and (if p (distinct x) (xor or))))) (eval (+ p p))", "true\n2\n"),
        ("(eval ((_ at-most 1) p p)) (eval ((_ at-least 1) p))", "false\ntrue\n"),
        ("(eval (and ((_ pble 5 2 3) p p) ((_ pbge 5 2 3) p p) ((_ pbeq 2 2 3) p false)))", "true\n"),
        ("(eval (* (ite p 4 2) x))", "7.0\n"),
        ("(check-sat (not p)) (check-sat-using smt)", "unsat\nsat\n"),
    ] {
        for line in ["", "--dialect z3"] {
            assert_eq!(output(line, &format!("{PINNED} (check-sat) {commands}")), format!("sat\n{reply}"));
        }
    }
    let general = "(declare-const a Int) (declare-const b Int) (assert (= (+ (* 3 a) (* 5 b)) 8)) (assert (<= 0 a 4))";
    assert_eq!(output("", &format!("{general} (check-sat) (get-value (a b))")), "sat\n((a 1) (b 1))\n");
}

#[test]
fn replies_of_the_dialect() {
    for (commands, reply) in [
        ("(get-model)", MODEL),
        ("(get-value (x p))", "((x (/ 7.0 4.0))\n (p true))\n"),
        ("(set-option :pp.decimal true) (eval x) (set-option :pp.decimal_precision 1) (eval x)", "1.75\n1.7?\n"),
        ("(echo \"a\") (set-option :smtlib2_compliant true) (echo \"a\")", "a\nsuccess\n\"a\"\n"),
        ("(check-sat-assuming ((> x 2))) (get-unsat-core)", "unsat\n(fixed (> x 2))\n"),
        ("(get-info :reason-unknown)", "(:reason-unknown \"unknown\")\n"),
        ("(set-option :smt.timeout 600000) (reset) (get-option :timeout)", "600000\n"),
        ("(set-option :global-decls true) (push) (define-const k Int 1) (pop) (check-sat) (eval k)", "sat\n1\n"),
        ("(eval (<= p 0)) (eval (div x 1))", "false\n1\n"),
        ("(maximize (* 4 x)) (check-sat) (get-objectives)", "sat\n(objectives\n ((* 4 x) 7)\n)\n"),
        (
            "(maximize x) (assert false) (check-sat) (get-objectives)",
            "unsat\n(objectives\n (x (interval (* (- 1) oo) oo))\n)\n",
        ),
    ] {
        assert_eq!(output("--dialect z3", &format!("{PINNED} (check-sat) {commands}")), format!("sat\n{reply}"));
    }
    let run = gainfree(&["--dialect", "z3"], "(get-model)");
    assert!(run.code == Some(1) && run.out.contains("model is not available"), "{run:?}");
}

#[test]
fn soft_and_boxed_objectives() {
    let start = "(declare-const n Int) (assert (<= 0 n 9))";
    let soft =
        "(assert-soft (< n 3) :weight 2 :id size) (assert-soft (> n 5) :id size) (assert-soft false) (maximize n)";
    let replies = output("", &format!("{start} {soft} (check-sat) (get-objectives)"));
    assert_eq!(replies, "sat\n(objectives\n  (size 1)\n  ( 1)\n  (n 2)\n)\n");
    let boxed = "(set-option :opt.priority box) (maximize n) (minimize n) (check-sat) (check-sat)";
    let replies = output("", &format!("{start} {boxed} (eval n) (get-value (n) :model_index 1)"));
    assert_eq!(replies, "sat\nsat\n9\n((n 0))\n");
}

#[test]
fn evidence() {
    let script = "(declare-const n Int) (assert (! (= (mod n 4) 1) :named odd)) (assert (! (>= (abs n) 0) :named idle))
        (assert (! (= (* 2 (div n 2)) n) :named even)) (check-sat)";
    assert_eq!(on_file(&["--proof", "release-2.alethe"], "release-2-odd.smt2", script), Run::quiet(0, "unsat\n"));
    assert_eq!(output("check release-2-odd.smt2 release-2.alethe", ""), "valid proof for check-sat 1\n");
    assert!(output("", &format!("{script} (get-interpolants odd (idle) even)")).starts_with("unsat\n(("));
}
