//! The program around a host: it reads the SMT-LIB file that its argument names, and prints the answer.

use std::error::Error;
use std::process::ExitCode;

use gainfree::{Lit, Model, Problem, Unknown};

type Host = fn(&mut Problem) -> Result<Option<(Model, Vec<Lit>)>, Unknown>;

fn read(path: &str) -> Result<Problem, Box<dyn Error>> {
    Ok(Problem::read(&gainfree::decode(std::fs::read(path)?)?)?)
}

/// After `sat` it prints the model too, if the first argument is `--model`.
pub fn run(decide: Host) -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1).map(|each| each.to_string_lossy().into_owned()));
    let (path, with_model) = match &arguments[..] {
        [path] if !path.starts_with("--") => (path, false),
        [flag, path] if flag == "--model" => (path, true),
        _ => {
            eprintln!("arguments: [--model] FILE");
            return ExitCode::from(2);
        }
    };
    let mut problem = match read(path) {
        Ok(problem) => problem,
        Err(error) => {
            println!("(error \"{}\")", format!("{path}: {error}").replace('"', "\"\""));
            return ExitCode::FAILURE;
        }
    };
    match decide(&mut problem) {
        Ok(Some((model, lits))) if with_model => println!("sat\n{}", problem.symbols.model_to_smtlib(&model, &lits)),
        Ok(Some(_)) => println!("sat"),
        Ok(None) => println!("unsat"),
        Err(reason) => println!("unknown\n; {reason}"),
    }
    ExitCode::SUCCESS
}
