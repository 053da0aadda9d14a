//! Decides an SMT-LIB file with CaDiCaL as the host.
//!
//! Run it with `cargo run --release --manifest-path hosts/cadical/Cargo.toml --example cadical_smt FILE`.

#[path = "../../../examples/support/smt_file.rs"]
mod smt_file;

fn main() -> std::process::ExitCode {
    smt_file::run(gainfree_cadical::decide)
}
