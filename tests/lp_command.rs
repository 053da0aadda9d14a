//! `gainfree lp`, and `gainfree check` on its results.
//!
//! The results in tests/stored/lp stand for files that users have kept. Add to them, but never change them.

#![cfg(feature = "cli")]

#[path = "support/launch.rs"]
mod launch;

use serde_json::{Value, json};

const STORED: [(&str, &str); 4] = [
    ("optimal.mps", "optimal"),
    ("infeasible.lp", "infeasible"),
    ("unbounded.lp", "unbounded"),
    ("both-infeasible.lp", "infeasible"),
];
const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/lp");

/// Standard output after exit code 0, or standard error after exit code 1.
fn gainfree(arguments: &[&str], input: &str) -> Result<String, String> {
    let launch::Run { code, out, errors } = launch::gainfree_in(FOLDER, arguments, input);
    match code {
        Some(0) => Ok(out),
        Some(1) => Err(errors),
        _ => panic!("exit code {code:?}: {errors}"),
    }
}

fn check(program: &str, result: &str) -> Result<String, String> {
    gainfree(&["check", program, "-"], result)
}

fn stored(program: &str) -> String {
    std::fs::read_to_string(std::path::Path::new(FOLDER).join(program).with_extension("v1.json")).unwrap()
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn stored_and_fresh_results_are_valid() {
    for (program, status) in STORED {
        for result in [stored(program), gainfree(&["lp", program, "--format", "json"], "").unwrap()] {
            assert_eq!(parse(&result)["status"], status);
            assert_eq!(check(program, &result), Ok("valid\n".into()), "{program}");
        }
    }
}

#[test]
fn an_optimal_result_has_exact_numbers_by_name() {
    let result = parse(&gainfree(&["lp", "optimal.mps", "--format", "json"], "").unwrap());
    let expected = json!({
        "version": 1,
        "status": "optimal",
        "objective": "291/4",
        "primal": { "mine": "75/4", "burn": "175/8", "import": "0" },
        "dual": { "coal": "65/24", "power": "25/12" },
    });
    assert_eq!(result, expected);
}

#[test]
fn a_damaged_part_or_status_is_rejected() {
    for (program, status) in STORED {
        let result = parse(&stored(program));
        let rejects = |key: &str, value: Value| {
            let mut damaged = result.clone();
            damaged[key] = value;
            assert!(check(program, &damaged.to_string()).is_err(), "{damaged}");
        };
        for other in ["optimal", "infeasible", "unbounded"].into_iter().filter(|other| *other != status) {
            rejects("status", other.into());
        }
        rejects("objective", "1".into());
        for (key, part) in result.as_object().unwrap().iter().filter(|(_, part)| part.is_object()) {
            rejects(key, Value::Null);
            for name in part.as_object().unwrap().keys() {
                let mut part = part.clone();
                part[name] = "-1000".into();
                rejects(key, part);
            }
        }
    }
}

#[test]
fn a_malformed_result_is_rejected_with_the_cause() {
    let result = stored("optimal.mps");
    let cases = [
        (result[..result.len() / 2].to_owned(), "the result is truncated"),
        (result.replace("\"version\": 1", "\"version\": 2"), "but this release reads 1"),
        (result.replace("mine", "dig"), "names dig, which the program does not have"),
        (result.replace("\"75/4\"", "18.75"), "\"mine\" must be a string such as"),
        (result.replace("75/4", "1e99999"), "\"mine\" must be a string such as"),
        (result.replace("75/4", "75/0"), "the denominator is zero"),
    ];
    for (damaged, cause) in cases {
        let error = check("optimal.mps", &damaged).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_report_is_short() {
    let rows: String = (0..30).map(|i| format!("r{i}: x{i} >= 1\n")).collect();
    let report = gainfree(&["lp", "-"], &format!("min 3\nst\n{rows}end")).unwrap();
    assert!(report.starts_with("status: optimal\nobjective: 3\nprimal solution (30 of 30 not 0):\n  x0   1\n"));
    assert!(report.ends_with("  x19  1\n  and 10 more: --format json shows all\ndual solution: all 0\n"));
}

#[test]
fn a_refusal_names_the_file_and_fails() {
    let error = gainfree(&["lp", "-"], "min x\nst\n a: x >").unwrap_err();
    assert_eq!(error, "gainfree: <stdin>:3:8: the input ends without End: it may be truncated\n");
    let error = gainfree(&["lp", "-"], "min x + y  st a: x + y >= 1  b: x + 2 y >= 1  gen x  end").unwrap_err();
    let cause = "gainfree: <stdin>: the program has integer columns and is not Leontief: column x";
    assert!(error.starts_with(cause), "{error}");
    let error = gainfree(&["unbounded.lp"], "").unwrap_err();
    assert!(error.ends_with("not an SMT-LIB script: run `gainfree lp unbounded.lp`\n"), "{error}");
}
