//! z3's arguments, which are always taken, and its dialect, which has to be chosen.

use crate::{Run, endless, gainfree, on_file};

const THIRD: &str = "(declare-const x Real) (assert (= (* 3 x) (- 1))) (check-sat)";

#[track_caller]
fn z3(script: &str) -> String {
    let run = gainfree(&["--dialect", "z3"], script);
    assert!(run.errors.is_empty() && run.code == Some(run.out.contains("(error").into()), "{run:?}");
    run.out
}

#[test]
fn arguments_that_tune_change_nothing() {
    let arguments = ["-nw", "-in", "-smt2", "-t:600000", "-memory:9000", "smt.arith.solver=2", "AUTO_CONFIG=false"];
    assert_eq!(gainfree(&arguments, THIRD), Run::quiet(0, "sat\n"));
    assert_eq!(on_file(&arguments, "size=3", THIRD), Run::quiet(0, "sat\n"));
    assert_eq!(gainfree(&["missing=3.smt2"], THIRD).code, Some(1));
}

#[test]
fn arguments_that_ask_for_output_get_it() {
    for argument in ["-model", "dump_models=true"] {
        let run = gainfree(&[argument, "pp.decimal=true", "pp.decimal_precision=3"], THIRD);
        assert_eq!(run, Run::quiet(0, "sat\n(\n  (define-fun x () Real (- 0.333?))\n)\n"));
    }
    for argument in ["-st", "stats=true"] {
        assert!(gainfree(&[argument], THIRD).errors.starts_with("(:class "));
        assert!(gainfree(&[argument, "--dialect=z3"], THIRD).out.starts_with("sat\n(:class "));
    }
}

#[test]
fn bad_or_refused_arguments_end_with_code_2() {
    for argument in ["-t:soon", "-t", "-memory:-1", "pp.decimal=1", "model.v2=true", "opt.priority=best", "--dialect=y"]
    {
        let run = gainfree(&[argument], THIRD);
        assert!(run.code == Some(2) && run.out.is_empty() && run.errors.starts_with("error: "), "{argument}: {run:?}");
    }
}

#[test]
fn a_time_limit_outlasts_a_reset() {
    for argument in ["-t:50", "timeout=50"] {
        let run = gainfree(&[argument], format!("(reset) {} (get-info :reason-unknown)", endless()));
        assert_eq!(run, Run::quiet(0, "unknown\n(:reason-unknown \"timeout\")\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn past_the_memory_limit_the_answer_is_unknown() {
    let replies = "unknown\n(:reason-unknown \"out of memory (limit)\")\n";
    for script in [THIRD.into(), endless()] {
        assert_eq!(gainfree(&["-memory:1"], script + "(get-info :reason-unknown)"), Run::quiet(0, replies));
    }
    let script = format!("(set-option :memory_max_size 1) {THIRD} (set-option :memory_max_size 0) (check-sat)");
    assert_eq!(z3(&script), "unknown\nsat\n");
}

#[cfg(unix)]
#[test]
fn the_name_z3_chooses_the_dialect() {
    let link = crate::scratch("z3");
    let _ = std::fs::remove_file(&link);
    std::os::unix::fs::symlink(crate::GAINFREE, &link).unwrap();
    let run = |arguments: &[&str]| {
        crate::feed(std::process::Command::new(&link).args(arguments), r#"(echo "a ""b""") (get-info :name)"#).out
    };
    assert_eq!(run(&["-in"]), "a \"b\"\n(:name \"gainfree\")\n");
    assert_eq!(run(&["--dialect", "standard"]), "\"a \"\"b\"\"\"\n(:name \"gainfree\")\n");
}

#[test]
fn options_succeed_take_effect_or_are_refused() {
    let tuning = "(set-option :smt.core.minimize true) (set-option :auto-config false) (set-option :model.v2 false)";
    assert_eq!(z3(tuning), "");
    assert_eq!(gainfree(&[], tuning).out, "unsupported\n".repeat(3));
    assert_eq!(z3("(set-option :model.v2 true) (set-option :colour red)"), "unsupported\n".repeat(2));
    assert_eq!(z3("(set-option :smtlib2_compliant true) (echo \"a\") (reset)"), "success\n\"a\"\nsuccess\n");
    let decimals = "(set-option :pp.decimal true) (reset) (check-sat) (eval (/ 21 20)) (eval (/ 2 3)) (eval 4.0)";
    assert_eq!(z3(decimals), "sat\n1.05\n0.6666666666?\n4.0\n");
    assert!(z3("(set-option :pp.decimal_precision 99999999)").contains("takes 1 to 10000 (limit)"));
}

#[test]
fn replies_have_the_layout_of_z3() {
    let script = "(declare-const step Real) (declare-const |a b| Bool) (assert (and |a b| (<= step 2)))
        (maximize step) (check-sat) (get-model) (get-value (step |a b|)) (get-objectives)";
    let model = "(\n  (define-fun step () Real\n    2.0)\n  (define-fun |a b| () Bool\n    true)\n)";
    assert_eq!(z3(script), format!("sat\n{model}\n((step 2.0)\n (|a b| true))\n(objectives\n (step 2)\n)\n"));
}

#[test]
fn a_core_has_the_assumptions_that_it_needs() {
    let script = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
        (assert (! (=> p q) :named link)) (assert (! r :named idle)) (check-sat r p (not q)) (get-unsat-core)";
    assert_eq!(z3(script), "unsat\n(link p (not q))\n");
    assert_eq!(gainfree(&[], script).out, "unsat\n(link)\n");
}

#[test]
fn a_missing_model_is_not_available() {
    let error = "(error \"<stdin>:2:1: model is not available\")";
    assert_eq!(z3("(assert false) (check-sat)\n(get-model)"), format!("unsat\n{error}\n"));
}

#[test]
fn arguments_are_converted_to_the_sort_that_is_expected() {
    let start = "(reset) (declare-const p Bool) (declare-const r Real) (define-fun f ((v Int)) Int v)";
    for (loose, standard) in [
        ("(<= p 0)", "(not p)"),
        ("(= p 0)", "(not p)"),
        ("(distinct 0 p)", "p"),
        ("(ite (> r 0) p 0)", "(ite (and (> r 0) p) 1 0)"),
        ("(to_real p)", "(ite p 1.0 0.0)"),
        ("(/ p 2)", "(ite p 0.5 0.0)"),
        ("(mod r 2)", "(mod (to_int r) 2)"),
        ("(div 7 2.5)", "3"),
        ("(f r)", "(to_int r)"),
    ] {
        let script = format!("{start} (assert (distinct {loose} {standard})) (check-sat)");
        assert_eq!(z3(&script), "unsat\n", "{loose}");
        assert!(gainfree(&[], script).out.starts_with("(error "), "{loose}");
    }
    for bad in ["(ite r p p)", "(and p r)", "(ite)", "(ite p)", "(= p)"] {
        assert!(z3(&format!("{start} (assert {bad})")).starts_with("(error "), "{bad}");
    }
}

#[test]
fn global_decls_keeps_names() {
    let script = "(set-option :global-decls true) (push) (declare-const x Int) (pop) (assert (< x x)) (check-sat)
        (get-option :global-decls) (get-option :global-declarations)";
    assert_eq!(z3(script), "unsat\ntrue\ntrue\n");
    assert!(gainfree(&[], script).out.starts_with("unsupported\n(error "));
}

#[test]
fn an_option_that_was_set_can_be_read() {
    let script = "(get-option :pp.decimal) (set-option :pp.decimal true) (get-option :pp.decimal)
        (set-option :smt.timeout 900) (get-option :soft_timeout) (set-option :smt.random_seed 5)
        (get-option :smt.random-seed) (get-option :colour)";
    assert_eq!(z3(script), "false\ntrue\n900\n5\nunsupported\n");
    assert_eq!(gainfree(&[], "(get-option :pp.decimal)").out, "unsupported\n");
}

#[test]
fn objectives_are_listed_after_unsat() {
    let script = "(declare-const x Int) (assert (< x x)) (maximize x) (check-sat) (get-objectives)";
    assert_eq!(z3(script), "unsat\n(objectives\n (x (interval (* (- 1) oo) oo))\n)\n");
}

#[test]
fn repeated_checks_step_through_boxed_objectives() {
    let start = "(set-option :opt.priority box) (declare-const x Int) (assert (<= 1 x 6)) (maximize x)";
    let round = "(check-sat) (eval x) (check-sat) (eval x) (check-sat)";
    assert_eq!(z3(&format!("{start} (minimize x) {round} {round}")), "sat\n6\nsat\n1\nunsat\n".repeat(2));
    assert_eq!(z3(&format!("{start} {round}")), "sat\n6\nsat\n6\nsat\n");
    assert_eq!(z3(&format!("{start} (minimize x) (check-sat) (assert (< x 5)) (check-sat) (eval x)")), "sat\nsat\n4\n");
}

#[test]
fn a_boxed_objective_has_its_model_by_number() {
    let script = "(set-option :opt.priority box) (declare-const x Int) (assert (<= 1 x 6)) (maximize x) (minimize x)";
    assert_eq!(z3(&format!("{script} (check-sat) (get-model 1)")), "sat\n(\n  (define-fun x () Int\n    1)\n)\n");
}

#[test]
fn resets_keep_what_z3_keeps() {
    let never = "(assert (< n n)) (check-sat)";
    let scoped = "(push) (declare-const n Int) (assert false) (reset-assertions) (check-sat)";
    assert_eq!(z3(&format!("{scoped} {never} (pop) (declare-const n Real) (check-sat)")), "sat\nunsat\nsat\n");
    assert_eq!(
        z3(&format!("(set-option :global-decls true) (reset) (push) (declare-const n Int) (pop) {never}")),
        "unsat\n"
    );
}

#[test]
fn an_assertion_that_z3_may_take_never_leads_to_sat() {
    let answer = |script: &str| {
        let run = gainfree(&["--dialect", "z3"], format!("(declare-const x Int) {script} (check-sat)"));
        run.out.lines().last().unwrap().to_owned()
    };
    for script in [
        "(declare-fun x (Int) Int) (assert (< (x 1) (x 1)))",
        "(declare-var v Int) (assert (< v v))",
        "(declare-const a,b Int) (assert (< a,b a,b))",
        "(assert (< x #| not |# x))",
        "(assert-not (= x x))",
        "(assert (< pi 3))",
        "(assert (= (div0 x 0) (+ (div0 x 0) 1)))",
    ] {
        assert_eq!(answer(script), "unknown", "{script}");
    }
    assert_eq!([answer("(assert (not (< x)))"), answer("(assert (< (div x) (/ x)))")], ["unsat"; 2]);
    assert_eq!(answer("(assert (< typo typo))"), "sat");
}
