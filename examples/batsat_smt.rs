//! Decides an SMT-LIB file with batsat as the host.
//!
//! Run it with `cargo run --release --features batsat --example batsat_smt FILE`.

#[path = "support/smt_file.rs"]
mod smt_file;

fn main() -> std::process::ExitCode {
    smt_file::run(gainfree::batsat::decide)
}
