//! Any bytes as an MPS or LP file. Nothing may panic, and every outcome must verify.

#![no_main]

use gainfree::lp::Program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = gainfree::decode(bytes.to_vec())
        && let Ok(program) = text.parse::<Program>()
        && let Ok(outcome) = program.solve()
    {
        program.verify(&outcome).unwrap();
    }
});
