//! The files in tests/stored/proofs stand for what users have kept. Add to them, but never change them.

use gainfree::check::verify;

macro_rules! stored {
    ($name:literal) => {
        include_str!(concat!("../stored/proofs/", $name))
    };
}

#[test]
fn evidence_of_version_1_still_verifies() {
    for (problem, evidence, verdict) in [
        (stored!("rules.smt2"), stored!("rules.v1.alethe"), "valid proofs for check-sat 2, 3, 4, 5, 6, 7, 8, 9"),
        (stored!("cycle.smt2"), stored!("cycle.v1.proof"), "valid proof for check-sat 1"),
        (stored!("cycle.smt2"), stored!("cycle.v1.farkas"), "valid Farkas certificate for check-sat 1"),
        (stored!("open.smt2"), stored!("open.v1.model"), "valid model for check-sat 1"),
    ] {
        assert_eq!(verify(problem, evidence).unwrap().to_string(), verdict);
    }
}

#[test]
fn proofs_of_version_2_still_verify() {
    let proofs = stored!("rounding.v2.alethe");
    for part in ["gainfree-proof 2", "div_intro", "to_int_intro", "abs-int", "abs-real"] {
        assert!(proofs.contains(part), "{part}");
    }
    let verdict = verify(stored!("rounding.smt2"), proofs).unwrap();
    assert_eq!(verdict.to_string(), "valid proofs for check-sat 1, 2, 3, 4, 5, 6");
}

#[test]
fn proofs_that_rewrite_constants_and_define_rounding_still_verify() {
    let proofs = stored!("constants.v3.alethe");
    for part in ["gainfree-proof 3", "cong", "trans", "div_simplify", "mod_simplify", "evaluate", "\"mod\"", "to-int"] {
        assert!(proofs.contains(part), "{part}");
    }
    assert_eq!(verify(stored!("constants.smt2"), proofs).unwrap().to_string(), "valid proofs for check-sat 1, 2, 3, 4");
}

#[test]
fn evidence_for_functions_and_arrays_still_verifies() {
    let proofs = stored!("functions.v3.alethe");
    for rule in
        ["eq_congruent", "enum_cases", "enum_distinct", "arrays_row", "arrays_ext", "arrays_const", "arrays_default"]
    {
        assert!(proofs.contains(rule), "{rule}");
    }
    let verdict = verify(stored!("functions.smt2"), proofs).unwrap();
    assert_eq!(verdict.to_string(), "valid proofs for check-sat 1, 2, 3, 4, 5, 6, 7");
    let verdict = verify(stored!("tables.smt2"), stored!("tables.v2.model")).unwrap();
    assert_eq!(verdict.to_string(), "valid model for check-sat 1");
}
