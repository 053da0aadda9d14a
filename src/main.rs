//! The `gainfree` command.

fn main() -> std::process::ExitCode {
    gainfree::cli::main()
}
