//! `gainfree explain` in its three formats.

use std::collections::HashMap;

use gainfree::Rational;
use serde_json::{Value, json};

use crate::command::gainfree;
use crate::formulas::Formulas;
use crate::random::seeds;
use crate::run;

const BUDGET: &str = include_str!("../../benchmarks-smtlib/budget.smt2");
const PACKING: &str = include_str!("../../benchmarks-smtlib/packing.smt2");
const CHOICE: &str = "(declare-const x Int) (declare-const p Bool)
(assert (! (or p (< x 0)) :named either))
(assert (< x 9))
(assert (> x 0))
(check-sat)
(check-sat-assuming ((not p)))";

#[track_caller]
fn explain(format: &str, script: &str) -> String {
    let (code, out, errors) = gainfree(&["explain", "--format", format, "-"], script);
    assert_eq!((code, errors.as_str()), (0, ""), "{script}");
    out
}

fn fields(script: &str) -> Value {
    serde_json::from_str(&explain("json", script)).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn text_has_the_cycle_its_bounds_and_the_sum() {
    let text = explain("text", BUDGET);
    let lines = Vec::from_iter(text.lines());
    assert_eq!(lines[..3], ["unsat: these 4 rows cannot all hold.", "", "The cycle:"]);
    let cycle = [
        "  1 times  product <= research + grant   launch, line 10",
        "  1 times  research <= sales + 2*grant   funding, line 9",
        "  1 times  sales <= product - 10         overhead, line 11",
    ];
    assert!(cycle.repeat(2).windows(3).any(|turned| *turned == lines[3..6]), "{text}");
    assert_eq!(lines[7..9], ["The bounds that feed it:", "  3 times  grant <= 3                    cap, line 12"]);
    assert_eq!(lines[10..], ["In their sum every variable cancels, which leaves 0 <= -1."]);
}

#[test]
fn boolean_structure_gives_a_minimal_core() {
    assert_eq!(
        explain("text", CHOICE),
        "unsat: these 3 assertions cannot all hold.\n\n  either, line 2: (or p (< x 0))\n  line 4: (> x 0)\n  \
         line 6: (not p)\n\nWithout any one of them, the others can.\n"
    );
    let core = json!([
        { "label": "either", "line": 2, "formula": "(or p (< x 0))" },
        { "label": null, "line": 4, "formula": "(> x 0)" },
        { "label": null, "line": 6, "formula": "(not p)" },
    ]);
    assert_eq!(
        fields(CHOICE),
        json!({
            "version": 1, "check_sat": 2, "status": "unsat", "kind": "core", "core": core, "minimal": true,
            "needs_rounding": false,
        })
    );
}

#[test]
fn rounding_is_marked() {
    assert!(explain("text", PACKING).starts_with("unsat: these 4 assertions cannot all hold over the integers.\n"));
    assert_eq!(fields(PACKING)["needs_rounding"], true);
}

/// The contradiction is plain, but the first assertion alone is thirty pigeons in 29 holes.
#[test]
fn a_core_that_may_not_be_minimal_says_so() {
    let each = |text: fn(usize) -> String| (0..30).map(text).collect::<String>();
    let script = format!(
        "(declare-const p Bool) {} (assert (and p {} (distinct{}))) (assert (not p))",
        each(|i| format!("(declare-const x{i} Int)")),
        each(|i| format!("(< 0 x{i} 30)")),
        each(|i| format!(" (* 9 x{i})"))
    );
    let limited = |format| gainfree(&["explain", "--timeout", "1", "--format", format, "-"], &script).1;
    assert!(limited("text").contains("Fewer of them may be enough: timeout."));
    assert_eq!(serde_json::from_str::<Value>(&limited("json")).unwrap()["minimal"], false);
}

#[test]
fn rows_that_are_not_horn_have_several_heads_and_no_cycle() {
    let script = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
        (assert (! (>= (+ x y z) 10) :named total))
        (assert (<= (+ x y) 3))
        (assert (<= (+ y z) 3))
        (assert (<= (+ x z) 3))";
    let text = explain("text", script);
    assert!(text.starts_with("unsat: these 4 rows cannot all hold.\n\nThe rows:\n"), "{text}");
    for part in ["2 times  x + y + z >= 10   total, line 2", "1 times  y + z <= 3        line 4", "leaves 0 <= -11."] {
        assert!(text.contains(part), "{text}");
    }
    let fields = fields(script);
    check_certificate(&fields);
    assert!(list(&fields["cycle"]).is_empty() && list(&fields["sides"]).iter().all(|row| row["head"].is_null()));
    let graph = explain("dot", script);
    assert_eq!([" -> v", " -> r", "#c0392b"].map(|part| graph.matches(part).count()), [6, 3, 0], "{graph}");
}

#[test]
fn a_term_that_rounds_is_named_by_its_text() {
    let script = "(declare-const x Int) (declare-const z Int) (assert (< x (div z 2))) (assert (> x (div z 2)))";
    assert!(explain("text", script).contains("(div z 2)"));
    let fields = fields(script);
    check_certificate(&fields);
    let mut rows = list(&fields["cycle"]).iter().chain(list(&fields["sides"]));
    assert!(rows.all(|row| row["coefficients"]["(div z 2)"].is_string()), "{fields}");
    assert!(split_strings(&explain("dot", script)).1.contains(&"(div z 2)".into()));
}

#[test]
fn other_answers_and_bad_input() {
    assert!(explain("text", "(declare-const p Bool) (assert p)").starts_with("sat: "));
    assert_eq!(fields("(check-sat) (check-sat)"), json!({ "version": 1, "check_sat": 2, "status": "sat" }));
    assert!(gainfree(&["explain", "--check-sat", "1", "-"], CHOICE).1.starts_with("sat: "));
    let (code, out, errors) = gainfree(&["explain", "--check-sat", "3", "-"], CHOICE);
    assert!(code == 1 && out.is_empty() && errors.contains("no answer to check-sat 3"), "{errors}");
    let (code, out, errors) =
        gainfree(&["explain", "--format", "json", "-"], "(declare-const x Int) (assert (< (* x x) 0))");
    assert!(code == 1 && errors.contains("<stdin>:1:34: unsupported: nonlinear"), "{errors}");
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["status"], "unknown");
}

/// The rows have to add up to the sum, and the cycle has to be in order.
fn check_certificate(fields: &Value) {
    let number = |value: &Value| value.as_str().unwrap().parse::<Rational>().unwrap();
    let (cycle, mut sums, mut bound) = (list(&fields["cycle"]), HashMap::<&str, Rational>::new(), Rational::ZERO);
    for row in cycle.iter().chain(list(&fields["sides"])) {
        let multiplier = number(&row["multiplier"]);
        assert!(multiplier.is_positive());
        for (name, coefficient) in row["coefficients"].as_object().unwrap() {
            *sums.entry(name).or_default() += &multiplier * number(coefficient);
        }
        bound += multiplier * number(&row["bound"]);
    }
    assert!(sums.values().all(Rational::is_zero) && bound == number(&fields["sum"]["bound"]), "{fields}");
    assert!(bound.is_negative() || (bound.is_zero() && fields["sum"]["relation"] == "<"), "{fields}");
    for (row, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        assert!(row["coefficients"][next["head"].as_str().unwrap()].is_string(), "{fields}");
    }
}

#[test]
fn json_of_random_problems_holds_up() {
    check_certificate(&fields(BUDGET));
    let mut kinds = Vec::new();
    for seed in seeds(150) {
        let mut formulas = Formulas::new(seed);
        let fields = fields(&formulas.problem(7));
        if fields["kind"] == "farkas" {
            check_certificate(&fields);
        } else if fields["kind"] == "core" {
            let core = list(&fields["core"]);
            let answer = |left_out: usize| {
                let kept = core.iter().enumerate().filter(|member| member.0 != left_out);
                let kept = kept.map(|member| format!("(assert {})", member.1["formula"].as_str().unwrap()));
                run(&format!("{}{} (check-sat)", formulas.declarations(), String::from_iter(kept)))
            };
            assert_ne!(answer(core.len()), "sat\n");
            assert!(fields["minimal"] == false || (0..core.len()).all(|index| answer(index) != "unsat\n"), "{fields}");
        }
        kinds.push(fields["kind"].clone());
    }
    assert!(kinds.contains(&json!("farkas")) && kinds.contains(&json!("core")));
}

/// A graph without the contents of its strings, and those contents.
fn split_strings(graph: &str) -> (String, Vec<String>) {
    let (mut outside, mut strings, mut chars) = (String::new(), Vec::new(), graph.chars());
    while let Some(c) = chars.next() {
        outside.push(c);
        if c == '"' {
            let mut string = String::new();
            loop {
                match chars.next().unwrap() {
                    '"' => break strings.push(string.replace("&amp;", "&")),
                    '\\' => string.push(match chars.next().unwrap() {
                        'n' => '\n',
                        c @ ('"' | '\\') => c,
                        c => panic!("Graphviz gives \\{c} a meaning"),
                    }),
                    c => string.push(c),
                }
            }
        }
    }
    (outside, strings)
}

#[test]
fn dot_marks_the_cycle() {
    let graph = explain("dot", BUDGET);
    let count = |arrow: bool, red: bool| {
        let statements = graph.lines().filter(|line| line.starts_with("  v") || line.starts_with("  r"));
        statements.filter(|line| line.contains("->") == arrow && line.contains("#c0392b") == red).count()
    };
    assert_eq!([count(false, true), count(true, true), count(false, false), count(true, false)], [6, 6, 2, 3]);
    assert!(split_strings(&graph).1.contains(&"cap, line 12\ngrant <= 3\nmultiplier 3".into()));
}

#[test]
fn any_name_stays_text() {
    let names = ["a b", "\"]; evil [label=\"", "<b>&lt;</b>", "\\N\\", "node", "a -> b", "\u{1b}[2J\n\t", "größe∑", ""];
    for body in ["(< |X| y)", "(or (< |X| y) (< |X| (- y 1)))"] {
        let script = |name: &str| {
            format!(
                "(declare-const |X| Real) (declare-const y Real) (assert (< y |X|)) (assert (! {body} :named |X'|))"
            )
            .replace('X', name)
        };
        let skeleton = split_strings(&explain("dot", &script("x"))).0;
        for name in names {
            let (script, shown) = (script(name), name.replace("\u{1b}[2J\n\t", "\\u{1b}[2J\\n\\t"));
            let (outside, strings) = split_strings(&explain("dot", &script));
            assert!(outside == skeleton && strings.contains(&shown), "{name}: {strings:?}");

            let text = explain("text", &script);
            assert!(text.contains(&format!("|{shown}'|")) && !text.contains(['\u{1b}', '\t']), "{text}");

            let fields = fields(&script);
            let parts = list(fields.get("cycle").unwrap_or(&fields["core"]));
            assert!(parts.iter().any(|part| part["label"] == format!("{name}'")), "{fields}");
            assert!(fields["kind"] == "core" || parts.iter().any(|row| row["head"] == name), "{fields}");
        }
    }
}

const KITS: &str = "(declare-const kits Int) (declare-const parts Int) (declare-const sales Real)
(assert (! (<= parts 17) :named stock))
(assert (<= (* 3 kits) parts))
(assert (and (<= sales 100) (< sales (+ (* 2 kits) 1))))
(maximize sales)
(check-sat)";

#[test]
fn an_optimum_has_its_steps_and_the_row_that_rounds() {
    let expected = "sat: sales comes arbitrarily close to 11, and stays below it.

Step 1:
  1/3 times  3*kits <= parts   line 3
  1/3 times  parts <= 17       stock, line 2
They add up to kits <= 17/3, which is rounded to kits <= 5 at line 3.

Step 2:
  1 times  sales < 2*kits + 1   line 4
  2 times  kits <= 5            step 1
They add up to sales < 11.
";
    assert_eq!(explain("text", KITS), expected);
    let limit = &fields(KITS)["objectives"][0];
    assert_eq!((&limit["optimum"], &limit["attained"]), (&json!("11"), &json!(false)));
    assert_eq!(limit["steps"][0]["rounded_at"], json!({ "label": null, "line": 3 }));
    assert_eq!(limit["steps"][1]["earlier"], json!([{ "step": 1, "multiplier": "2" }]));
    assert!(explain("dot", KITS).contains("kits <= 5\\nrounded at line 3"));
}

#[test]
fn each_objective_is_explained_with_those_before_it_held() {
    let script = "(declare-const x Real) (declare-const y Real) (declare-const z Real) (declare-const u Real)
(assert (<= x 4)) (assert (>= y (+ x 1))) (assert (or (<= z 1) (<= z 2)))
(maximize (+ x 2)) (minimize y) (maximize z) (minimize u)
(check-sat-assuming ((<= x 3)))";
    let all = fields(script);
    let limits = list(&all["objectives"]);
    assert_eq!(json!(Vec::from_iter(limits.iter().map(|limit| &limit["optimum"]))), json!(["5", "4", "2", null]));
    assert_eq!(Vec::from_iter(limits.iter().map(|limit| list(&limit["steps"]).len())), [1, 1, 0, 0]);
    assert_eq!(limits[0]["steps"][0]["rows"][0]["line"], 4);
    let step = &limits[1]["steps"][0];
    assert_eq!((&step["text"], &step["rows"][1]["objective"]), (&json!("y >= 4"), &json!(1)));
    let text = explain("text", script);
    assert!(
        text.contains("x >= 3       the optimum of objective 1") && text.contains("u has no lower bound"),
        "{text}"
    );
    assert_eq!(text.matches("No sum of asserted Horn rows").count(), 1);
}
