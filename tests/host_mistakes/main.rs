//! Generated sequences of calls, legal and illegal: nothing panics, and a refused call changes nothing.
//!
//! Each sequence runs beside a twin that is spared the refused calls, and the two have to give the same replies. The
//! twin is always the Rust interface, so the C interface is compared with that as well. A failing sequence is shrunk.

#[cfg(feature = "capi")]
mod c;
mod calls;
#[path = "../support/oracle.rs"]
mod oracle;
#[path = "../support/random.rs"]
mod random;
mod rust;

use std::collections::BTreeSet;
use std::panic::catch_unwind;

use calls::{Call, Interface};
use random::{Dice, seeds};

/// Returns what has happened: the statuses of refusals, and the rarer results.
fn run<I: Interface>(calls: &[Call]) -> BTreeSet<String> {
    let (mut tested, mut twin, mut events) = (I::default(), rust::Rust::default(), BTreeSet::new());
    for call in calls {
        match tested.call(call) {
            Ok(reply) => {
                assert_eq!(Ok(&reply), twin.call(call).as_ref(), "{call:?}");
                let event = match call {
                    Call::Lemmas(..) if reply != "[]" => "lemmas",
                    Call::Choices(..) if reply != "[]" => "bounds",
                    Call::Explain(_) => "explanation",
                    Call::ReadScript(_) => "script",
                    Call::Split(_) => reply.split(' ').next().unwrap(),
                    _ => continue,
                };
                events.insert(event.into())
            }
            Err(status) => events.insert(status.to_string()),
        };
    }
    events
}

/// Drops calls for as long as the rest still fails.
fn shrink<I: Interface>(mut calls: Vec<Call>) -> Vec<Call> {
    let length = calls.len();
    for index in (0..length).rev() {
        let call = calls.remove(index);
        if catch_unwind(|| run::<I>(&calls)).is_ok() {
            calls.insert(index, call);
        }
    }
    if calls.len() < length { shrink::<I>(calls) } else { calls }
}

fn test<I: Interface>() {
    let mut events = BTreeSet::new();
    for seed in seeds(600) {
        let calls = calls::sequence(&mut Dice::new(seed));
        let found = catch_unwind(|| run::<I>(&calls));
        events.extend(found.unwrap_or_else(|_| panic!("seed {seed} fails on {:?}", shrink::<I>(calls))));
    }
    for event in "-3 -4 -7 -8 -9 -10 -11 -12 -16 conflict unknown split lemmas bounds explanation script".split(' ') {
        assert!(events.contains(event), "no sequence has led to `{event}`");
    }
}

#[test]
fn a_refused_rust_call_changes_nothing() {
    test::<rust::Rust>();
}

#[cfg(feature = "capi")]
#[test]
fn a_refused_c_call_changes_nothing() {
    test::<c::C>();
}
