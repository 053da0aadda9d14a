//! Proves a bound on a small loop, with an invariant that it gets from an interpolant.
//!
//! ```text
//! i = 0; cost = 0;
//! while i < n { i += 1; cost += if cached() { 1 } else { 3 }; }
//! assert(cost <= 3 * i + 2);
//! ```
//!
//! Two turns cannot break the assertion. The interpolant between them says why, in terms of the state there alone.
//! It holds on entry and every turn keeps it, so it proves the bound for any number of turns.

use std::error::Error;

use gainfree::check::verify;
use gainfree::smtlib::Interpreter;

/// The states are `(i0, cost0)`, `(i, cost)` and `(i2, cost2)`.
const PROGRAM: &str = "
    (declare-const i0 Int) (declare-const cost0 Int)
    (declare-const i Int) (declare-const cost Int)
    (declare-const i2 Int) (declare-const cost2 Int)
    (define-fun entry ((i Int) (cost Int)) Bool (= i cost 0))
    (define-fun turn ((i Int) (cost Int) (j Int) (total Int)) Bool
      (and (= j (+ i 1)) (or (= total (+ cost 1)) (= total (+ cost 3)))))
    (define-fun bounded ((i Int) (cost Int)) Bool (<= cost (+ (* 3 i) 2)))";

const TWO_TURNS: &str = "
    (assert (! (and (entry i0 cost0) (turn i0 cost0 i cost)) :named before))
    (assert (! (and (turn i cost i2 cost2) (not (bounded i2 cost2))) :named after))";

/// The reply to a request about a script, which has to be unsat.
fn ask(script: &str, request: &str) -> String {
    let mut session = Interpreter::new();
    assert_eq!(session.execute(&format!("{script} (check-sat)")), "unsat\n", "{script}");
    session.execute(request)
}

fn main() -> Result<(), Box<dyn Error>> {
    let reply = ask(&format!("{PROGRAM} {TWO_TURNS}"), "(get-interpolants before after)");
    let invariant = reply.trim().strip_prefix('(').and_then(|list| list.strip_suffix(')')).ok_or("no list")?;
    assert_eq!(invariant, "(<= (+ (* (- 3) i) cost) 0)");
    println!("invariant: {invariant}");

    // Its symbols `i` and `cost` become the parameters of a function.
    let definition = format!("(define-fun invariant ((i Int) (cost Int)) Bool {invariant})");
    for (claim, formula) in [
        ("it holds on entry", "(=> (entry i cost) (invariant i cost))"),
        ("every turn keeps it", "(=> (invariant i cost) (turn i cost i2 cost2) (invariant i2 cost2))"),
        ("it implies the bound", "(=> (invariant i cost) (bounded i cost))"),
    ] {
        let denial = format!("{PROGRAM} {definition} (assert (not {formula}))");
        let verdict = verify(&denial, &ask(&denial, "(get-proof)"))?.to_string();
        assert_eq!(verdict, "valid proof for check-sat 1");
        println!("{claim}: {verdict}");
    }
    Ok(())
}

#[test]
fn the_bound_is_proved() {
    main().unwrap();
}
