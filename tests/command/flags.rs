//! Flags and exit codes.

use crate::{Run, endless, gainfree, on_file, scratch};

const SAT: &str = "(declare-const x Int) (assert (< 1 x 3)) (check-sat)";

#[test]
fn a_script_comes_from_a_file_or_from_standard_input() {
    for run in [on_file(&[], "plain.smt2", SAT), gainfree(&[], SAT), gainfree(&["-"], SAT)] {
        assert_eq!(run, Run::quiet(0, "sat\n"));
    }
    assert_eq!(gainfree(&[], "(assert false) (check-sat)"), Run::quiet(0, "unsat\n"));
    assert_eq!(gainfree(&[], ""), Run::quiet(0, ""));
}

#[test]
fn bad_input_is_named_by_file_and_ends_with_code_1() {
    let script = "(check-sat)\n  (assert w) (check-sat) (exit)";
    let replies = |name: &str| format!("sat\n(error \"{name}:2:11: unknown symbol `w`\")\nsat\n");
    assert_eq!(on_file(&[], "bad.smt2", script), Run::quiet(1, &replies("bad.smt2")));
    assert_eq!(gainfree(&[], script), Run::quiet(1, &replies("<stdin>")));
    let missing = gainfree(&["missing.smt2"], "");
    assert!(missing.code == Some(1) && missing.errors.starts_with("gainfree: cannot read missing.smt2: "));
}

#[test]
fn bad_arguments_end_with_code_2() {
    for arguments in [&["--colour"][..], &["--timeout", "soon"], &["--timeout=-1"], &["--lang", "cvc"], &["a", "b"]] {
        let run = gainfree(arguments, SAT);
        assert!(run.code == Some(2) && run.out.is_empty() && run.errors.starts_with("error: "), "{run:?}");
    }
}

#[test]
fn help_has_examples_and_version_the_number() {
    let help = gainfree(&["--help"], "");
    assert!(help.code == Some(0) && help.out.contains("Examples:\n  gainfree problem.smt2"), "{help:?}");
    for flag in ["--version", "-version"] {
        assert_eq!(gainfree(&[flag], ""), Run::quiet(0, concat!("gainfree ", env!("CARGO_PKG_VERSION"), "\n")));
    }
}

#[test]
fn the_flags_of_other_solvers_are_accepted() {
    for flags in [
        "-in -smt2 -v:0 -T:1000",
        "--incremental --lang smt2 --produce-models",
        "--quiet --lang=smt2.6 --incremental --incremental",
    ] {
        assert_eq!(gainfree(&Vec::from_iter(flags.split(' ')), SAT), Run::quiet(0, "sat\n"));
    }
}

#[test]
fn parse_only_reports_errors_and_runs_nothing() {
    assert_eq!(gainfree(&["--parse-only"], endless() + "(get-model) (exit) (nonsense)"), Run::quiet(0, ""));
    let run = gainfree(&["--parse-only"], "(push) (declare-const p Bool) (pop) (assert p) (check-sat)");
    assert_eq!(run, Run::quiet(1, "(error \"<stdin>:1:45: unknown symbol `p`\")\n"));
}

#[test]
fn model_follows_each_sat() {
    let run = gainfree(&["--model", "--check-models"], format!("{SAT} (assert (> x 2)) (check-sat)"));
    assert_eq!(run, Run::quiet(0, "sat\n(\n  (define-fun x () Int 2)\n)\nunsat\n"));
}

#[test]
fn stats_name_the_class_on_standard_error() {
    for (rows, class) in [
        ("(<= x (+ y 1))", "difference"),
        ("(<= x (+ (* 2 y) z))", "unit-positive"),
        ("(<= (* 2 x) (+ y z)) (<= y (* 3 x)) (<= z (* 3 x))", "gainfree"),
        ("(<= (* 3 x) (+ y z)) (<= y x) (<= z x)", "gain-cycles"),
    ] {
        let declarations = "(declare-const x Real) (declare-const y Real) (declare-const z Real)";
        let run = gainfree(&["--stats"], format!("{declarations} (assert (and {rows})) (check-sat)"));
        assert!(run.out == "sat\n" && run.errors.starts_with(&format!("(:class {class}\n :variables ")), "{run:?}");
    }
}

#[test]
fn a_timeout_is_for_each_check_and_outlasts_a_reset() {
    let script = format!("(reset) {} (get-info :reason-unknown) (reset) (get-option :timeout)", endless());
    let replies = "unknown\n(:reason-unknown \"timeout\")\n";
    assert_eq!(gainfree(&["--timeout", "0.05"], &script), Run::quiet(0, &format!("{replies}50\n")));
    assert_eq!(gainfree(&["-T:0.05"], &script), Run::quiet(0, &format!("{replies}0\n")));
    assert_eq!(gainfree(&["--timeout", "0"], SAT), Run::quiet(0, "sat\n"));
    let run = on_file(&["--timeout", "0.05"], "endless.smt2", endless());
    assert_eq!((run.out.as_str(), run.errors.as_str()), ("unknown\n", "gainfree: unknown: timeout\n"));
}

#[test]
fn a_script_can_choose_a_stream_but_no_file() {
    let script = r#"(set-option :regular-output-channel "channel.txt") (echo "a")
        (set-option :diagnostic-output-channel "channel.txt")
        (set-option :regular-output-channel "stderr") (echo "b")"#;
    let run = gainfree(&[], script);
    assert_eq!((run.out.as_str(), run.errors.as_str()), ("unsupported\n\"a\"\nunsupported\n", "\"b\"\n"));
    assert!(!scratch("channel.txt").exists());
}

#[test]
fn a_proof_never_replaces_its_script() {
    let run = on_file(&["--proof", "./kept.smt2"], "kept.smt2", SAT);
    assert!(run.code == Some(1) && run.errors.contains("would overwrite"), "{run:?}");
    assert_eq!(std::fs::read_to_string(scratch("kept.smt2")).unwrap(), SAT);
}

#[test]
fn tuning_is_shown_set_and_shuffled() {
    let table = |flags: &[&str]| gainfree(&[flags, &["--show-tuning"]].concat(), "").out;
    assert_eq!(table(&[]), gainfree::Tuning::default().to_string());
    assert_eq!(table(&["--shuffle-tuning", "3"]), gainfree::Tuning::shuffled(3).to_string());
    for line in table(&[]).lines().take(3) {
        let words: Vec<&str> = line.split([' ', '(']).collect();
        let (name, least) = (words[0], words[4]);
        let tuned = table(&["--tune", &format!("{name}={least}"), "--shuffle-tuning", "3"]);
        assert!(tuned.contains(&format!("{name} = {least} (")), "{tuned}");
    }
    for (setting, cause) in [("colour=1", "no tuning value named `colour`"), ("colour", "a whole number")] {
        let run = gainfree(&["--tune", setting], SAT);
        assert!(run.code == Some(2) && run.errors.contains(cause), "{run:?}");
    }
    assert_eq!(gainfree(&["--audit", "--shuffle-tuning", "3"], SAT), Run::quiet(0, "sat\n"));
}

#[test]
fn the_seed_of_the_command_line_outlasts_a_reset() {
    let script = "(set-option :random-seed 4) (get-option :random-seed) (reset) (get-option :random-seed)";
    assert_eq!(gainfree(&["--seed", "9"], script), Run::quiet(0, "4\n9\n"));
    assert_eq!(gainfree(&["smt.random_seed=5"], "(get-option :random-seed)"), Run::quiet(0, "5\n"));
}
