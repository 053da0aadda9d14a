//! `gainfree FILE`, and commands from standard input.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::files::{self, Failure};
use super::{pages, watch, z3};
use crate::base::input::{InputError, Position, decode};
use crate::base::tuning::Tuning;
use crate::evidence::proof::write_alethe;
use crate::frontends::smtlib::{Channel, Host, Interpreter, Settings, run_stream, try_parameter};
use crate::solver::{Answer, Context};

#[derive(clap::Args)]
pub struct Arguments {
    /// An SMT-LIB script; without it, or with `-`, standard input. Words of the form KEY=VALUE are z3's parameters
    #[arg(value_name = "FILE")]
    words: Vec<PathBuf>,
    /// Whose options and layout of replies to follow [default: z3 under that name, else standard]
    #[arg(long, value_parser = ["standard", "z3"])]
    dialect: Option<String>,
    /// Print a model after each sat
    #[arg(long)]
    model: bool,
    /// Evaluate each model on the assertions as they were written
    #[arg(long)]
    check_models: bool,
    /// Write an Alethe proof for each unsat to this file
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Answer unknown when a check takes longer than this; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Print the class of the input and the counts of the search to standard error
    #[arg(long)]
    stats: bool,
    /// Read the script and report its errors, but run no command
    #[arg(long)]
    parse_only: bool,

    /// Vary the order of decisions; it is the default of :random-seed [default: 0]
    #[arg(long, value_name = "N", help_heading = "Tuning")]
    seed: Option<u64>,
    /// Set a threshold of a heuristic; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, help_heading = "Tuning")]
    tune: Vec<(String, u64)>,
    /// Give all thresholds random values, for testing
    #[arg(long, value_name = "SEED", help_heading = "Tuning")]
    shuffle_tuning: Option<u64>,
    /// Check invariants, and certify every conflict and lemma; this is slow
    #[arg(long, help_heading = "Tuning")]
    audit: bool,
    /// Print the thresholds with their ranges and meanings, and run no script
    #[arg(long, help_heading = "Tuning")]
    show_tuning: bool,

    #[arg(long, hide = true, value_name = "SECONDS", value_parser = seconds)]
    total_time: Option<Duration>,
    /// These ask for what is always so.
    #[arg(long, hide = true, action = clap::ArgAction::Count, aliases = ["in", "smt2", "produce-models", "quiet"])]
    incremental: u8,
    #[arg(long, hide = true, value_parser = ["smt2", "smt2.6", "smt", "smtlib", "smtlib2", "smtlib2.6"])]
    lang: Option<String>,
}

impl Arguments {
    /// The script's path, unless it is standard input, and the settings. An error tells what is wrong with a word.
    pub fn settle(&self, is_named_z3: bool) -> Result<(Option<&Path>, Settings), String> {
        let limit = |limit: Option<Duration>| limit.filter(|limit| !limit.is_zero());
        let mut settings = Settings {
            parse_only: self.parse_only,
            print_models: self.model,
            check_models: self.check_models,
            record_proofs: self.proof.is_some(),
            timeout: limit(self.timeout),
            deadline: limit(self.total_time).and_then(|limit| Instant::now().checked_add(limit)),
            print_statistics: self.stats,
            speaks_z3: self.dialect.as_ref().map_or(is_named_z3, |dialect| dialect == "z3"),
            tuning: self.tuning()?,
            ..Settings::default()
        };
        let mut file = None;
        for word in &self.words {
            if let Some((key, value)) = z3::parameter(word) {
                try_parameter(key, value)?;
                settings.parameters.push((key.into(), value.into()));
            } else if file.replace(word.as_path()).is_some() {
                return Err(format!("unexpected argument '{}': there is one script already", word.display()));
            }
        }
        settings.name = files::name(file.unwrap_or(Path::new("-")));
        Ok((file.filter(|&path| path != Path::new("-")), settings))
    }

    /// `--seed` and `--tune` apply on top of a shuffle, in whatever order they are given.
    fn tuning(&self) -> Result<Tuning, String> {
        let mut tuning = self.shuffle_tuning.map_or_else(Tuning::default, Tuning::shuffled);
        tuning.seed = self.seed.unwrap_or(tuning.seed);
        tuning.audit |= self.audit;
        for (name, value) in &self.tune {
            tuning.set(name, *value).map_err(|error| format!("{error} (see --show-tuning)"))?;
        }
        Ok(tuning)
    }
}

fn setting(text: &str) -> Result<(String, u64), &'static str> {
    let pair = text.split_once('=').and_then(|(name, value)| Some((name.replace('-', "_"), value.parse().ok()?)));
    pair.ok_or("expected a name, `=` and a whole number")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

/// Sends replies to the standard streams, and proofs to their file.
struct Console<'a> {
    out: BufWriter<StdoutLock<'static>>,
    proofs: Option<(&'a Path, File)>,
    /// A program that drives the solver over pipes may never read standard error.
    has_reader: bool,
    missing_proofs: Vec<String>,
}

impl Host for Console<'_> {
    fn reply(&mut self, channel: Channel, text: &str) -> io::Result<()> {
        watch::set_busy(true);
        match channel {
            Channel::Stdout => self.out.write_all(text.as_bytes()).and_then(|()| self.out.write_all(b"\n")),
            Channel::Stderr => writeln!(io::stderr(), "{text}"),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn on_error(&mut self, error: &InputError, text: &str, origin: Position) {
        if let Some(excerpt) = files::excerpt(text, origin, error.position) {
            files::note(&excerpt);
        }
    }

    fn on_answer(&mut self, solver: &mut Context, number: usize, answer: &Answer) -> ControlFlow<()> {
        match (answer, &mut self.proofs) {
            (Answer::Unknown(reason), _) if self.has_reader => files::note(&format!("gainfree: unknown: {reason}")),
            (Answer::Unsat, Some((path, file))) => {
                let mut written = Ok(());
                let mut sink = |part: &str| {
                    if written.is_ok() {
                        written = file.write_all(part.as_bytes());
                    }
                };
                let made = write_alethe(solver, Some(number), &mut sink).map_err(|error| error.to_string());
                if let Err(cause) = made.and(written.map_err(|error| error.to_string())) {
                    let message = format!("{}: no whole proof for check-sat {number}: {cause}", path.display());
                    self.missing_proofs.push(message);
                }
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn is_cancelled(&self) -> bool {
        watch::is_cancelled()
    }
}

enum Script {
    Whole(Vec<u8>),
    /// Read piece by piece, which takes a little longer and keeps the text out of memory.
    Large(File),
    Stdin,
}

impl Script {
    fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self::Stdin) };
        super::lp::refuse_as_script(path)?;
        let is_large = path.metadata().is_ok_and(|data| data.is_file() && data.len() > 4 << 20);
        match is_large.then(|| File::open(path)) {
            Some(Ok(file)) => Ok(Self::Large(file)),
            _ => {
                pages::prefer_huge();
                files::read_bytes(path).map(Self::Whole)
            }
        }
    }
}

/// Opens the file for proofs before the work starts, so that a bad path costs no time.
fn create<'a>(path: &'a Path, script: Option<&Path>) -> Result<(&'a Path, File), Failure> {
    let target = path.canonicalize().ok();
    if target.is_some() && target == script.and_then(|script| script.canonicalize().ok()) {
        return Err(Failure(format!("the proof would overwrite the script {}", path.display())));
    }
    let file = File::create(path).map_err(|error| Failure(format!("cannot write {}: {error}", path.display())))?;
    Ok((path, file))
}

pub fn run(arguments: &Arguments, path: Option<&Path>, settings: Settings) -> Result<(), Failure> {
    if arguments.show_tuning {
        return files::print(&settings.tuning.to_string());
    }
    let script = Script::open(path)?;
    let mut console = Console {
        out: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
        proofs: arguments.proof.as_deref().map(|proof| create(proof, path)).transpose()?,
        has_reader: path.is_some() || io::stderr().is_terminal(),
        missing_proofs: Vec::new(),
    };
    let mut interpreter = Interpreter::with(settings);
    watch::start(interpreter.solver.interrupt_handle());
    let result = match script {
        Script::Whole(bytes) => interpreter.run_decoded(decode(bytes), &mut console),
        Script::Large(file) => run_stream(&mut interpreter, file, &mut console),
        Script::Stdin => run_stream(&mut interpreter, watch::Awaited(io::stdin().lock()), &mut console),
    };
    let result = result.and(interpreter.finish(&mut console));
    watch::set_busy(false);
    let has_failed = interpreter.errors > 0 || !console.missing_proofs.is_empty();
    // The system takes the memory back at once; freeing it piece by piece would only take time.
    std::mem::forget(interpreter);
    files::written(result)?;
    if has_failed { Err(Failure(console.missing_proofs.join("\ngainfree: "))) } else { Ok(()) }
}
