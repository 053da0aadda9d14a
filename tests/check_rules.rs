//! For each rule of the checker, steps that it accepts and steps that it rejects, on Int and on Real.
//!
//! A case is `PREMISE; ... |- LITERALS` or just `LITERALS`, perhaps followed by `: ARGS`.

use gainfree::check::{CheckError, verify};

/// Checks one step `t` in a proof that is valid but for it. A premise is derived from its disjunction.
fn check(sort: &str, rule: &str, case: &str) -> Result<(), CheckError> {
    let (premises, rest) = case.split_once("|-").unwrap_or(("", case));
    let (clause, args) = rest.split_once(':').unwrap_or((rest, ""));
    let mut problem = String::from("(assert false)");
    for (names, sort) in [("p q r s", "Bool"), ("x y z", sort), ("i", "Int"), ("u", "Real")] {
        problem.extend(names.split(' ').map(|name| format!("(declare-const {name} {sort})")));
    }
    let (mut proof, mut names) = (String::new(), String::new());
    for (index, premise) in premises.split_terminator(';').enumerate() {
        problem += &format!("(assert (or {premise}))");
        proof += &format!("(assume a{index} (or {premise}))");
        proof += &format!("(step c{index} (cl {premise}) :rule or :premises (a{index}))");
        names += &format!(" c{index}");
    }
    proof += &format!(
        "(step t (cl {clause}) :rule {rule} :premises ({names}) :args ({args}))
         (assume f false) (step n (cl (not false)) :rule false) (step e (cl) :rule resolution :premises (f n))"
    );
    verify(&problem, &proof).map(drop)
}

fn table_on(sort: &str, rule: &str, accepted: &[&str], rejected: &[&str]) {
    for case in accepted {
        assert_eq!(check(sort, rule, case), Ok(()), "{rule} on {sort}: {case}");
    }
    for case in rejected {
        let error = check(sort, rule, case).expect_err(&format!("{rule} on {sort} accepts {case}"));
        assert_eq!(error.step.as_deref(), Some("t"), "{case}: {error}");
        assert!(error.message.starts_with(&format!("{rule}: ")), "{case}: {error}");
    }
}

fn table(rule: &str, accepted: &[&str], rejected: &[&str]) {
    table_on("Int", rule, accepted, rejected);
    table_on("Real", rule, accepted, rejected);
}

#[test]
fn constants_and_double_negation() {
    table("true", &["true"], &["false", "", "(< x y)", "true p", "p |- true", "true : 1"]);
    table("false", &["(not false)"], &["false", "(not true)", "", "(not (< x y))"]);
    table(
        "not_not",
        &["(not (not (not p))) p", "(not (not (not (not (< x y))))) (not (< x y))"],
        &["(not (not p)) p", "(not (not (not p))) q", "(not (not (not p)))", ""],
    );
}

/// Each rule with the formula that it takes apart, and the literals that follow.
const CONNECTIVES: [(&str, &str, &[&str]); 24] = [
    ("and_neg", "(and p (< x y) r)", &["(not p)", "(not (< x y))", "(not r)"]),
    ("or_pos", "(not (or p (< x y) r))", &["p", "(< x y)", "r"]),
    ("or", "(or p (< x y) r) |-", &["p", "(< x y)", "r"]),
    ("or", "(or p p) |-", &["p", "p"]),
    ("implies_pos", "(not (=> p (< x y)))", &["(not p)", "(< x y)"]),
    ("implies_pos", "(not (=> (not p) q))", &["(not (not p))", "q"]),
    ("implies_neg1", "(=> p (< x y))", &["p"]),
    ("implies_neg2", "(=> p (< x y))", &["(not (< x y))"]),
    ("xor_pos1", "(not (xor p (< x y)))", &["p", "(< x y)"]),
    ("xor_pos2", "(not (xor p (< x y)))", &["(not p)", "(not (< x y))"]),
    ("xor_neg1", "(xor p (< x y))", &["p", "(not (< x y))"]),
    ("xor_neg2", "(xor p (< x y))", &["(not p)", "(< x y)"]),
    ("equiv1", "(= p (< x y)) |-", &["(not p)", "(< x y)"]),
    ("equiv2", "(= p (< x y)) |-", &["p", "(not (< x y))"]),
    ("equiv_pos1", "(not (= p (< x y)))", &["p", "(not (< x y))"]),
    ("equiv_pos2", "(not (= p (< x y)))", &["(not p)", "(< x y)"]),
    ("equiv_neg1", "(= p (< x y))", &["(not p)", "(not (< x y))"]),
    ("equiv_neg2", "(= p (< x y))", &["p", "(< x y)"]),
    ("ite1", "(ite p (< x y) r) |-", &["p", "r"]),
    ("ite2", "(ite p (< x y) r) |-", &["(not p)", "(< x y)"]),
    ("ite_pos1", "(not (ite p (< x y) r))", &["p", "r"]),
    ("ite_pos2", "(not (ite p (< x y) r))", &["(not p)", "(< x y)"]),
    ("ite_neg1", "(ite p (< x y) r)", &["p", "(not r)"]),
    ("ite_neg2", "(ite p (< x y) r)", &["(not p)", "(not (< x y))"]),
];

#[test]
fn connectives_take_exactly_their_own_clause() {
    for (rule, whole, parts) in CONNECTIVES {
        let valid = format!("{whole} {}", parts.join(" "));
        let mut damaged = vec![String::new(), parts.join(" "), format!("{valid} s"), format!("s |- {}", parts[0])];
        for index in 0..parts.len() {
            for other in ["", "s", &format!("(not {})", parts[index])] {
                let mut parts = parts.to_vec();
                parts[index] = other;
                damaged.push(format!("{whole} {}", parts.join(" ")));
            }
        }
        let others = CONNECTIVES.iter().filter(|other| other.0 != rule);
        damaged.extend(others.map(|(_, whole, parts)| format!("{whole} {}", parts.join(" "))));
        table(rule, &[&valid], &Vec::from_iter(damaged.iter().map(String::as_str)));
    }
    table("or", &[], &["(or p q) r |- p q"]);
    table("equiv1", &[], &["(= x y) |- (not p) q"]);
}

#[test]
fn connectives_with_an_index() {
    table(
        "and",
        &["(and p (< x y)) |- p : 0", "(and p (< x y)) |- (< x y) : 1"],
        &["(and p q) |- p : 1", "(and p q) |- p", "(or p q) |- p : 0", "(and p q) r |- p : 0"],
    );
    table(
        "and_pos",
        &["(not (and p (< x y))) (< x y) : 1", "(not (and p)) p : 0"],
        &[
            "(and p q) p : 0",
            "(not (and p q)) q : 2",
            "(not (and p q)) q : (- 1)",
            "(not (and p q)) p : 0.5",
            "(not (and p q)) p : 18446744073709551616",
        ],
    );
    table(
        "or_neg",
        &["(or p (< x y)) (not (< x y)) : 1", "(or (not p) q) (not (not p)) : 0"],
        &["(or p q) p : 0", "(or p q) (not p) : 1", "(and p q) (not p) : 0", "(or p q) : 0"],
    );
}

#[test]
fn ite_intro() {
    table(
        "ite_intro",
        &[
            "(= true (and true (ite p (= (ite p x y) x) (= (ite p x y) y))))",
            "(= q (and q (ite p (= x (ite p x y)) (= y (ite p x y)))))",
            "(= q q)",
        ],
        &[
            "(= q (and q (ite p (= (ite p x y) y) (= (ite p x y) x))))",
            "(= q (and q (ite r (= (ite p x y) x) (= (ite p x y) y))))",
            "(= q (and q (ite p (= (ite p x y) x) (= (ite p x z) y))))",
            "(= q (and r (ite p (= (ite p x y) x) (= (ite p x y) y))))",
            "(= q (and q (ite p (= (ite p x y) x) (= (ite p x y) y)) r))",
            "(= q r)",
        ],
    );
}

#[test]
fn distinct_elim() {
    table(
        "distinct_elim",
        &[
            "(= (distinct x y) (not (= x y)))",
            "(= (distinct p q) (not (= q p)))",
            "(= (distinct x y z) (and (not (= x y)) (not (= z x)) (not (= y z))))",
            "(= (distinct p q r) false)",
        ],
        &[
            "(= (distinct x y) (= x y))",
            "(= (distinct x y z) false)",
            "(= (distinct p q) false)",
            "(= (distinct p q r) true)",
            "(= (distinct x y z) (and (not (= x y)) (not (= y z))))",
            "(= (distinct x y z) (and (not (= x y)) (not (= x z)) (not (= y z)) p))",
        ],
    );
}

#[test]
fn equalities() {
    table(
        "eq_transitive",
        &["(not (= x y)) (not (= y z)) (= x z)", "(not (= z y)) (not (= y x)) (= x z)"],
        &["(not (= x y)) (not (= y x)) (= x z)", "(= x y) (not (= y z)) (= x z)", "(= x z)", ""],
    );
    table(
        "la_disequality",
        &["(or (= x (+ y 1)) (not (<= x (+ y 1))) (not (<= (+ y 1) x)))"],
        &[
            "(or (= x y) (not (<= x y)) (not (<= x y)))",
            "(or (= x z) (not (<= x y)) (not (<= y x)))",
            "(or (= x y) (<= x y) (not (<= y x)))",
            "(= x y) (not (<= x y)) (not (<= y x))",
        ],
    );
    table(
        "poly_simp",
        &["(= (* 2 (+ x 1)) (+ x 2 x))", "(= (- x y x) (- y))", "(= (/ x 2.0) (* 0.5 x))"],
        &["(= x y)", "(= x (+ x 1))", "(= p p)", "(= (ite p x y) (ite q x y))", "(<= x x)"],
    );
}

#[test]
fn la_generic_adds_rows() {
    table(
        "la_generic",
        &[
            "(not (<= x y)) (not (<= y (- x 1))) : 1 1",
            "(<= x y) (> x y) : 1 1",
            "(not (< x y)) (not (<= y x)) : 2.5 (- 2.5)",
            "(not (<= (* (- 3) x) 0)) (not (< (* 2 x) 0)) : (/ 1.0 3.0) 1/2",
            "(not (= x y)) (<= x y) : (- 1) 1",
            "(not (= x y)) (>= x y) : 1 1",
            "(not (= x 1)) (not (= x 2)) : 1 (- 1)",
            "(not (= x 1)) (not (= x 2)) : (- 1) 1",
            "(< 0 1) (< x y) : 1 0",
            "(not (< (ite p x y) z)) (not (< z (ite p x y))) : 1 1",
            "(not (< x 18446744073709551616)) (not (> x 18446744073709551616)) : 9223372036854775807 9223372036854775807",
        ],
        &[
            "",
            "(not (<= x y)) (not (<= y x)) : 1 1",
            "(not (<= x y)) (not (< y x)) : 1 2",
            "(not (<= x y)) (not (< y x)) : 1",
            "(not (<= x 0)) (not (<= x 1)) : 1 (- 1)",
            "(not (< x y)) : 0",
            "(not (<= 0 0)) (not (< x y)) : 1 0",
            "(not (= x y)) (<= x y) : 1 1",
            "(not (= x 1)) (not (= x 1)) : 1 (- 1)",
            "(not (= x 1)) (not (<= x 2)) : 1 1",
            "(= x y) (<= x y) : (- 1) 1",
            "(not (= p q)) : 1",
            "p : 1",
            "(not (< (ite p x y) z)) (not (< z (ite q x y))) : 1 1",
            // The sum `2x = 1` has no integer solution, but only literals are rounded.
            "(not (= (* 2 x) 1)) : 1",
            "(not (<= (+ x y) 0)) (not (<= (- x y) 1)) (not (>= x (/ 1 2))) (< x 0) : 1 1 0 2",
        ],
    );
}

#[test]
fn la_generic_rounds_only_literals_over_int() {
    let rounded = [
        "(not (< 0 x)) (not (< x 1)) : 1 1",
        "(<= x 0) (>= x 1) : 1 1",
        "(not (<= (* 2 x) 1)) (<= x 0) : 1 2",
        "(not (<= (* 2 x) (- 1))) (<= x (- 1)) : 1 2",
        "(not (<= (to_real x) 0.5)) (not (>= x 0.25)) : 1 1",
        "(not (< (* 0.5 x) 0.5)) (not (> x 0)) : 2 1",
        "(not (< 0 (+ i x))) (not (< (+ i x) 1)) : 1 1",
        "(not (< 0 (ite p x 1))) (not (< (ite p x 1) 1)) : 1 1",
    ];
    table_on("Int", "la_generic", &rounded, &[]);
    table_on("Real", "la_generic", &[], &rounded);
    table(
        "la_generic",
        &["(not (< 0 i)) (not (<= i u)) (not (< u 1)) : 1 1 1"],
        &[
            "(not (< 0 (+ x u))) (not (< (+ x u) 1)) : 1 1",
            "(not (< 0 (* 0.5 x))) (not (< (* 0.5 x) 1)) : 1 1",
            "(not (< 0 x)) (not (< x 2)) : 1 1",
            "(not (<= (* 2 x) (- 1))) (<= x (- 2)) : 1 2",
        ],
    );
}

#[test]
fn structural_rules() {
    table("weakening", &["p (< x y) |- p (< x y) r", "p |- p"], &["p q |- p", "p q |- p r", "p", "p |-"]);
    table(
        "contraction",
        &["p (< x y) p |- p (< x y)", "p p p q |- q p p"],
        &["p q p |- p", "p q |- p q q", "p p |- p q", "p p |-"],
    );
    table("reordering", &["p (< x y) p |- p p (< x y)"], &["p q |- q", "p q p |- q p", "p q |- q (not p)"]);
}

#[test]
fn resolution() {
    table(
        "resolution",
        &[
            "(< x y); (not (< x y)) |-",
            "p q; (not p) r; (not q) r; (not r) s |- s",
            "p p q; (not p) (not p) |- q",
            "p q; (not p) (not q) |- q (not q)",
            "p q; (not p) (not q) |- p (not p)",
            "p q; (not p) r; (not q) p |- p r",
            "(not (not p)) q; (not (not (not p))) p |- p q",
            "p (not (not p)); (not p) |- (not (not p))",
            "p (not (not p)); (not p); (not (not (not p))) |-",
        ],
        &[
            "",
            "p |- p",
            "p; q |-",
            "p; (not (not p)) |-",
            "p q; (not p) (not q) |-",
            "p q; (not p) r |- q",
            "p q; (not p) r |- r",
            "p; (not p) p |-",
            "p (not p); (not p) |-",
            "p q; (not p); (not q) p |-",
            "(< x y); (not (< y x)) |-",
        ],
    );
}

#[test]
fn quotients_and_floors_lie_in_their_intervals() {
    let interval =
        |k: &str, sign: &str| format!("(and (<= (* {k} (div x {k})) x) (< x (* {k} (+ (div x {k}) {sign}))))");
    let (three, negative) = (interval("3", "1"), interval("(- 3)", "(- 1)"));
    table_on(
        "Int",
        "div_intro",
        &[&three, &negative, &interval("(+ 1 1)", "1"), &three.replace('x', "(- 7)")],
        &[
            "",
            &interval("3", "(- 1)"),
            &interval("(- 3)", "1"),
            &interval("3", "0"),
            &three.replacen("(* 3", "(* 4", 1),
            &three.replace("x (* 3", "x (* 2"),
            &three.replace("(div x 3)", "(div y 3)"),
            &three.replace("(div x 3)", "(div x 2)"),
            &three.replace("(+ (div x 3)", "(+ (div y 3)"),
            &three.replace("(< x", "(< y"),
            &three.replace("(<=", "(<"),
            &three.replace("div", "mod"),
        ],
    );
    let floor = "(and (<= 0 (- x (to_real (to_int x)))) (< (- x (to_real (to_int x))) 1.0))";
    table(
        "to_int_intro",
        &[floor, &floor.replace('x', "(/ u 2)")],
        &[
            "",
            &floor.replace("<= 0", "<= 0.5"),
            &floor.replace("<= 0", "< 0"),
            &floor.replace("1.0", "0.5"),
            &floor.replace("(to_int x)", "(to_int y)"),
            &floor.replace("(< (- x", "(< (- y"),
            &floor.replace("(to_int x)", "i"),
        ],
    );
}

#[test]
fn quotients_and_floors_are_whole_variables() {
    table(
        "la_generic",
        &["(<= (to_int x) 0) (>= (to_int x) 1) : 1 1", "(<= (div i 2) 0) (>= (div i 2) 1) : 1 1"],
        &[
            "(<= (to_int u) 0) (>= u 1) : 1 1",
            "(<= (* 2 (div i 2)) 0) (<= 0 (- i)) : 1 1",
            "(<= i (* 2 (div i 2))) : 1",
        ],
    );
    table(
        "poly_simp",
        &["(= (mod i (- 3)) (+ i (* 3 (div i (- 3)))))", "(= (div (- 7) 2) (- 4))", "(= (to_int (- 0.5)) (- 1))"],
        &["(= (mod i 3) i)", "(= (div (- 7) 2) (- 3))", "(= (* 2 (div i 2)) i)", "(= (to_int u) u)"],
    );
}

#[test]
fn the_only_rewrites_are_those_that_define_abs() {
    for (sort, zero, name, other) in [("Int", "0", "abs-int", "abs-real"), ("Real", "0.0", "abs-real", "abs-int")] {
        let cases = format!("(ite (< x {zero}) (= (abs x) (- x)) (= (abs x) x)) : \"{name}\" x");
        let wrong =
            [(name, other), (name, "abs"), ("\" x", "\" y"), ("(<", "(>"), ("(- x)", "x"), ("(abs x) x", "(abs y) x")];
        let wrong = wrong.map(|(old, new)| cases.replace(old, new));
        table_on(sort, "rare_rewrite", &[&cases], &wrong.each_ref().map(String::as_str));
        table_on(sort, "rare_rewrite", &[], &["true", &format!(": \"{name}\" x"), &format!("{cases} 1")]);
    }
}

#[test]
fn rounding_operators_have_guarded_definitions() {
    for case in [
        r#"(or (<= 3 0) (and (<= (* 3 (div i 3)) i) (< i (* 3 (+ (div i 3) 1))))) : "div-positive" i 3"#,
        r#"(or (<= 0 3) (and (<= (* 3 (div i 3)) i) (< i (* 3 (+ (div i 3) (- 1)))))) : "div-negative" i 3"#,
        r#"(or (= 3 0) (= (mod i 3) (- i (* 3 (div i 3))))) : "mod" i 3"#,
    ] {
        let wrong = [("i 3)", "i 4)"), ("(* 3", "(* 2"), ("\" i 3", "\" i 0"), ("\" i", "\" u"), ("0", "1")];
        let wrong = wrong.map(|(old, new)| case.replacen(old, new, 1));
        table_on("Int", "rare_rewrite", &[case], &wrong.each_ref().map(String::as_str));
    }
    let case = r#"(and (<= 0.0 (- u (to_real (to_int u)))) (< (- u (to_real (to_int u))) 1.0)) : "to-int" u"#;
    let wrong = [case.replace("(<= 0.0", "(< 0.0"), case.replace("1.0", "0.5"), case.replace("\" u", "\" p")];
    table_on("Real", "rare_rewrite", &[case], &wrong.each_ref().map(String::as_str));
}

#[test]
fn equalities_follow_by_congruence_transitivity_and_evaluation() {
    table(
        "cong",
        &["(= x y) |- (= (+ x z) (+ y z))", "(= y x); (= z x) |- (= (- x z) (- y x))"],
        &["(= x y) |- (= (+ x z) (- y z))", "(= x y) |- (= (+ x z) (+ y x))", "(= x y) |- (= (+ x z) (+ y z z))"],
    );
    table("cong", &[], &["(= (+ x z) (+ x z))", "(= x y) |- (= z y)", "(= x y) p |- (= (- x) (- y))"]);
    table(
        "trans",
        &["(= x y); (= y z) |- (= x z)", "(= y x); (= z y) |- (= x z)"],
        &["(= x y); (= z 1) |- (= x 1)", "(= x y) |- (= x z)", "(= x y); (<= y z) |- (= x z)"],
    );
    table("div_simplify", &["(= (div (- 7) 2) (- 4))"], &["(= (div (- 7) 2) (- 3))", "(= (div i 1) i)"]);
    table("mod_simplify", &["(= (mod (- 7) (- 2)) 1)"], &["(= (mod (- 7) 2) (- 1))"]);
    table("evaluate", &["(= (= (to_int 2.5) 2) true)"], &["(= (= (to_int 2.5) 3) true)", "(= (= 2 2) false)"]);
}

#[test]
fn no_step_is_trusted() {
    for rule in ["hole", "trust", "lia_generic", "subproof"] {
        let error = check("Int", rule, "true").unwrap_err();
        assert_eq!(error.message, format!("the rule `{rule}` is not accepted"));
    }
}
