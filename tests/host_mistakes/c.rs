//! The calls through the C interface. Each is first made with a freed handle, and with each of its pointers null.

#![allow(unsafe_code, reason = "it calls the C interface")]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};

use crate::calls::{Call, Fresh, Interface, Memory, Reply};

#[repr(C)]
struct Number(i64, i64, *const c_char);
#[repr(C)]
struct Term(u32, Number);
#[repr(C)]
struct Row(*const Term, usize, i32, Number);

type Text = *const c_char;
type Lits = *const i32;
type Callback = Option<unsafe extern "C" fn(*mut c_void, *const Row) -> i32>;

unsafe extern "C" {
    fn gainfree_new(theory: *mut u64) -> i32;
    fn gainfree_free(theory: u64) -> i32;
    fn gainfree_interrupt(theory: u64) -> i32;
    fn gainfree_int_var(theory: u64, var: *mut u32) -> i32;
    fn gainfree_real_var(theory: u64, var: *mut u32) -> i32;
    fn gainfree_declare_int(theory: u64, name: Text, var: *mut u32) -> i32;
    fn gainfree_declare_real(theory: u64, name: Text, var: *mut u32) -> i32;
    fn gainfree_find_var(theory: u64, name: Text, var: *mut u32) -> i32;
    fn gainfree_var_name(theory: u64, var: u32, text: *mut Text) -> i32;
    fn gainfree_register(theory: u64, lit: i32, row: *const Row) -> i32;
    fn gainfree_register_both(theory: u64, lit: i32, row: *const Row) -> i32;
    fn gainfree_register_text(theory: u64, lit: i32, text: Text) -> i32;
    fn gainfree_register_both_text(theory: u64, lit: i32, text: Text) -> i32;
    fn gainfree_read_script(theory: u64, script: Text, clauses: *mut Lits, length: *mut usize, vars: *mut i32) -> i32;
    fn gainfree_assign(theory: u64, lit: i32) -> i32;
    fn gainfree_open_level(theory: u64) -> i32;
    fn gainfree_level(theory: u64, level: *mut usize) -> i32;
    fn gainfree_backtrack(theory: u64, level: usize) -> i32;
    fn gainfree_push(theory: u64) -> i32;
    fn gainfree_pop(theory: u64) -> i32;
    fn gainfree_check(theory: u64) -> i32;
    fn gainfree_final_check(theory: u64) -> i32;
    fn gainfree_final_check_or_split(theory: u64, fresh: Callback, context: *mut c_void) -> i32;
    fn gainfree_conflict(theory: u64, clause: *mut Lits, length: *mut usize) -> i32;
    fn gainfree_lemmas(
        theory: u64,
        conflict: Lits,
        length: usize,
        floor: usize,
        fresh: Callback,
        context: *mut c_void,
        lemmas: *mut Lits,
        count: *mut usize,
    ) -> i32;
    fn gainfree_lemmas_for_choices(
        theory: u64,
        choices: Lits,
        length: usize,
        fresh: Callback,
        context: *mut c_void,
        lemmas: *mut Lits,
        count: *mut usize,
    ) -> i32;
    fn gainfree_add_opposites(theory: u64) -> i32;
    fn gainfree_next_propagation(theory: u64, lit: *mut i32) -> i32;
    fn gainfree_explain(theory: u64, lit: i32, clause: *mut Lits, length: *mut usize) -> i32;
    fn gainfree_suggest_phase(theory: u64, lit: i32, phase: *mut i32) -> i32;
    fn gainfree_certify(
        theory: u64,
        clause: Lits,
        length: usize,
        entries: *mut *const c_void,
        count: *mut usize,
    ) -> i32;
    fn gainfree_minimize(theory: u64, clause: Lits, length: usize, minimal: *mut Lits, count: *mut usize) -> i32;
    fn gainfree_conflict_to_smtlib(theory: u64, clause: Lits, length: usize, text: *mut Text) -> i32;
    fn gainfree_lit_to_smtlib(theory: u64, lit: i32, text: *mut Text) -> i32;
    fn gainfree_value(theory: u64, var: u32, value: *mut Number) -> i32;
    fn gainfree_model_to_smtlib(theory: u64, lits: Lits, length: usize, text: *mut Text) -> i32;
    fn gainfree_evaluate(theory: u64, term: Text, lits: Lits, length: usize, value: *mut Number) -> i32;
}

const NULL: i32 = -1;
const HANDLE: i32 = -2;
const INTERNAL: i32 = -15;
const REENTERED: i32 = -17;

pub struct C {
    theory: u64,
    freed: u64,
    memory: Memory,
}

impl Default for C {
    fn default() -> Self {
        let (mut theory, mut freed) = (0, 0);
        // SAFETY: the pointers are to local variables.
        assert_eq!(unsafe { [gainfree_new(&mut freed), gainfree_free(freed), gainfree_new(&mut theory)] }, [0; 3]);
        Self { theory, freed, memory: Memory::default() }
    }
}

impl Drop for C {
    fn drop(&mut self) {
        // SAFETY: any handle may be passed.
        unsafe { gainfree_free(self.theory) };
    }
}

struct Asked<'a>(u64, &'a mut Memory, Fresh);

/// It tries to change and to free the theory that is asking.
unsafe extern "C" fn answer(context: *mut c_void, _: *const Row) -> i32 {
    // SAFETY: the context is the `Asked` of the running call, and any handle may be passed.
    let Asked(theory, memory, fresh) = unsafe { &mut *context.cast() };
    assert_eq!(unsafe { [gainfree_push(*theory), gainfree_free(*theory)] }, [REENTERED; 2]);
    memory.fresh(*fresh)
}

/// Hands out the pointers of one call, and makes one of them null.
struct Pointers {
    null: Option<usize>,
    count: usize,
}

impl Pointers {
    fn is_valid(&mut self) -> bool {
        self.count += 1;
        self.null != Some(self.count - 1)
    }

    fn out<T>(&mut self, place: &mut T) -> *mut T {
        if self.is_valid() { place } else { null_mut() }
    }

    fn array<T>(&mut self, items: &[T]) -> *const T {
        if !items.is_empty() && self.is_valid() { items.as_ptr() } else { null() }
    }

    fn text(&mut self, text: &CStr) -> Text {
        self.array(text.to_bytes_with_nul()).cast()
    }

    fn callback(&mut self) -> Callback {
        self.is_valid().then_some(answer)
    }
}

impl C {
    /// # Safety
    /// The library keeps the promises of its header.
    unsafe fn attempt(&mut self, theory: u64, call: &Call, p: &mut Pointers) -> Reply {
        let (mut var, mut lit, mut count, mut start, mut text) = (0, 0, 0, null(), null());
        let mut value = Number(0, 0, null());
        let string = match call {
            Call::Declare { name, .. } | Call::FindVar(name) => name,
            Call::RegisterText { text, .. } | Call::ReadScript(text) | Call::Evaluate(text, _) => text.as_str(),
            _ => "",
        };
        let lits = match call {
            Call::Lemmas(clause, ..) | Call::Certify(clause) | Call::Minimize(clause) | Call::ConflictText(clause) => {
                self.memory.clause(clause)
            }
            Call::ModelText(lits) | Call::Evaluate(_, lits) | Call::Choices(lits, _) => lits.clone(),
            _ => Vec::new(),
        };
        let fresh = match call {
            Call::Split(fresh) | Call::Lemmas(.., fresh) | Call::Choices(_, fresh) => *fresh,
            _ => Fresh::Unused,
        };
        let (string, length, mut asked) =
            (CString::new(string).unwrap(), lits.len(), Asked(theory, &mut self.memory, fresh));
        let context = (&raw mut asked).cast();
        // SAFETY: each pointer is null or to a local variable.
        let status = unsafe {
            match *call {
                Call::Declare { int: true, .. } => gainfree_declare_int(theory, p.text(&string), p.out(&mut var)),
                Call::Declare { .. } => gainfree_declare_real(theory, p.text(&string), p.out(&mut var)),
                Call::NewVar { int: true } => gainfree_int_var(theory, p.out(&mut var)),
                Call::NewVar { .. } => gainfree_real_var(theory, p.out(&mut var)),
                Call::FindVar(_) => gainfree_find_var(theory, p.text(&string), p.out(&mut var)),
                Call::VarName(var) => gainfree_var_name(theory, var, p.out(&mut text)),
                Call::Register { lit, ref terms, bound, both } => {
                    let terms = Vec::from_iter(terms.iter().map(|&(var, factor)| Term(var, Number(factor, 1, null()))));
                    let row = [Row(p.array(&terms), terms.len(), 0, Number(bound, 1, null()))];
                    (if both { gainfree_register_both } else { gainfree_register })(theory, lit, p.array(&row))
                }
                Call::RegisterText { lit, both: true, .. } => gainfree_register_both_text(theory, lit, p.text(&string)),
                Call::RegisterText { lit, .. } => gainfree_register_text(theory, lit, p.text(&string)),
                Call::ReadScript(_) => {
                    gainfree_read_script(theory, p.text(&string), p.out(&mut start), p.out(&mut count), p.out(&mut lit))
                }
                Call::Assign(lit) => gainfree_assign(theory, lit),
                Call::OpenLevel => gainfree_open_level(theory),
                Call::Level => gainfree_level(theory, p.out(&mut count)),
                Call::Backtrack(level) => gainfree_backtrack(theory, level),
                Call::Push => gainfree_push(theory),
                Call::Pop => gainfree_pop(theory),
                Call::Check => gainfree_check(theory),
                Call::FinalCheck => gainfree_final_check(theory),
                Call::Split(_) => gainfree_final_check_or_split(theory, p.callback(), context),
                Call::Lemmas(_, floor, _) => {
                    let (start, count) = (p.out(&mut start), p.out(&mut count));
                    gainfree_lemmas(theory, p.array(&lits), length, floor, p.callback(), context, start, count)
                }
                Call::Choices(..) => {
                    let (start, count) = (p.out(&mut start), p.out(&mut count));
                    gainfree_lemmas_for_choices(theory, p.array(&lits), length, p.callback(), context, start, count)
                }
                Call::AddOpposites => gainfree_add_opposites(theory),
                Call::NextPropagation => gainfree_next_propagation(theory, p.out(&mut lit)),
                Call::Explain(lit) => gainfree_explain(theory, lit, p.out(&mut start), p.out(&mut count)),
                Call::SuggestPhase(asked) => gainfree_suggest_phase(theory, asked, p.out(&mut lit)),
                Call::Certify(_) => {
                    gainfree_certify(theory, p.array(&lits), length, p.out(&mut null()), p.out(&mut count))
                }
                Call::Minimize(_) => {
                    gainfree_minimize(theory, p.array(&lits), length, p.out(&mut start), p.out(&mut count))
                }
                Call::ConflictText(_) => gainfree_conflict_to_smtlib(theory, p.array(&lits), length, p.out(&mut text)),
                Call::LitText(lit) => gainfree_lit_to_smtlib(theory, lit, p.out(&mut text)),
                Call::Value(var) => gainfree_value(theory, var, p.out(&mut value)),
                Call::ModelText(_) => gainfree_model_to_smtlib(theory, p.array(&lits), length, p.out(&mut text)),
                Call::Evaluate(..) => {
                    gainfree_evaluate(theory, p.text(&string), p.array(&lits), length, p.out(&mut value))
                }
                Call::Interrupt => gainfree_interrupt(theory),
            }
        };
        assert_ne!(status, INTERNAL, "the library has panicked");
        if status < 0 {
            assert!(
                (var, lit, count, start, text, value.2) == (0, 0, 0, null(), null(), null()),
                "a refusal has a result"
            );
            return Err(status);
        }
        // SAFETY: the results of a call that has succeeded are valid until the next one.
        let read = |text: Text| unsafe { CStr::from_ptr(text) }.to_str().unwrap().to_owned();
        let list = |start: Lits, count| unsafe { std::slice::from_raw_parts(start, count) }.to_vec();
        Ok(match call {
            Call::Check | Call::FinalCheck | Call::Split(_) if status == 1 => {
                assert_eq!(unsafe { gainfree_conflict(theory, &mut start, &mut count) }, 0);
                self.memory.conflict = list(start, count);
                format!("conflict {:?}", self.memory.conflict)
            }
            Call::Check | Call::FinalCheck | Call::Split(_) => {
                ["consistent", "", "unknown", "split"][status as usize].into()
            }
            Call::Declare { .. } | Call::NewVar { .. } | Call::FindVar(_) => var.to_string(),
            Call::VarName(_) | Call::ConflictText(_) | Call::LitText(_) | Call::ModelText(_) => read(text),
            Call::Value(_) | Call::Evaluate(..) => read(value.2),
            Call::ReadScript(_) => format!("{lit} {:?}", list(start, count)),
            Call::Lemmas(..) | Call::Choices(..) | Call::Explain(_) | Call::Minimize(_) => {
                format!("{:?}", list(start, count))
            }
            Call::NextPropagation | Call::SuggestPhase(_) => lit.to_string(),
            Call::Level | Call::Certify(_) => count.to_string(),
            _ => String::new(),
        })
    }
}

impl Interface for C {
    fn call(&mut self, call: &Call) -> Reply {
        let (theory, freed) = (self.theory, self.freed);
        let mut attempt = |theory, null| {
            let mut pointers = Pointers { null, count: 0 };
            // SAFETY: that is what is being tested.
            (unsafe { self.attempt(theory, call, &mut pointers) }, pointers.count)
        };
        let (reply, pointers) = attempt(freed, None);
        assert_eq!(reply, Err(HANDLE));
        let nulls = Vec::from_iter((0..pointers).map(|index| attempt(theory, Some(index)).0));
        let reply = attempt(theory, None).0;
        assert!(nulls.iter().all(|null| *null == Err(NULL) || (null.is_err() && *null == reply)), "{nulls:?}");
        reply
    }
}
