//! Rounds of push and pop leave no memory behind, whatever rows come and go in them.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use gainfree::smtlib::Interpreter;
use gainfree::{Lit, Theory, Verdict};

thread_local! {
    /// The bytes that this thread has allocated and not freed.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// After the first rounds, many more add less than a few bytes each.
fn assert_bounded(mut round: impl FnMut(i64)) {
    (0..500).for_each(&mut round);
    let before = HELD.get();
    (500..3000).for_each(&mut round);
    assert!(HELD.get() - before < 10_000, "{before} bytes have become {}", HELD.get());
}

#[test]
fn a_theory_forgets_the_sums_of_popped_rows() {
    for lasting_simplex in [false, true] {
        let mut theory = Theory::new();
        let [x, y, z] = [(); 3].map(|()| theory.real_var());
        let assert_row = |theory: &mut Theory, number, row| {
            let lit = Lit::from_dimacs(number).unwrap();
            theory.register_both(lit, row).unwrap();
            theory.assign(lit).unwrap();
        };
        assert_row(&mut theory, 1, x.le(y + 1));
        assert_row(&mut theory, 2, if lasting_simplex { (x + y + z).ge(0) } else { z.ge(0) });
        assert_bounded(|round| {
            theory.push();
            let sum = (round + 2) * x + y + theory.int_var() - 3 * z;
            assert_row(&mut theory, 3, sum.clone().le(round));
            assert_row(&mut theory, 4, sum.ge(round + round % 2));
            assert_eq!(theory.final_check() == Verdict::Consistent, round % 2 == 0);
            theory.pop().unwrap();
        });
    }
}

#[test]
fn a_session_forgets_popped_rows_and_their_splits() {
    for lasting in ["(<= x (+ y 1))", "(= (+ x y z) 7)"] {
        let mut session = Interpreter::new();
        session
            .execute(&format!("(declare-const x Int) (declare-const y Int) (declare-const z Int) (assert {lasting})"));
        assert_bounded(|round| {
            let (factor, rest) = (2 * round + 2, round % 2);
            let script = format!(
                "(push 1) (declare-const w Int) (declare-const v Int)
                (assert (= (+ (* {factor} x) (* 4 y) w) {rest})) (assert (or (= w (* 2 v)) (= w (* 6 z))))
                (check-sat) (pop 1)"
            );
            assert_eq!(session.execute(&script), if rest == 0 { "sat\n" } else { "unsat\n" });
        });
    }
}

#[test]
fn a_session_forgets_the_terms_of_queries_and_assumptions() {
    let (mut session, mut tuning) = (Interpreter::new(), gainfree::Tuning::default());
    tuning.set("assumed_terms", 20).unwrap();
    session.set_tuning(tuning);
    session.execute("(declare-const x Int) (declare-const y Int) (assert (= x (+ y 2) 7)) (check-sat)");
    assert_bounded(|round| assert_eq!(session.execute(&format!("(eval (+ x {round}))")), format!("{}\n", round + 7)));
    assert_bounded(|round| {
        let script = format!("(check-sat-assuming ((< (+ y {round}) 1000)))");
        assert_eq!(session.execute(&script), if round < 995 { "sat\n" } else { "unsat\n" });
    });
    // A name that is given between two checks keeps its term.
    for round in 0..50 {
        let script =
            format!("(define-const n{round} Int (* {round} y)) (check-sat-assuming ((> n{round} (- {round}))))");
        assert_eq!(session.execute(&script), if round == 0 { "unsat\n" } else { "sat\n" });
    }
    assert_eq!(session.execute("(eval n30) (assert (< x 0)) (check-sat)"), "150\nunsat\n");
}
