//! Where z3's dialect differs from the standard: its options, and the layout of its replies.
//!
//! The rest of the interpreter asks here, and never looks at which dialect is spoken. What z3 reads beyond the
//! standard is in `syntax`, which always accepts it unless the standard promises an error.

use hashbrown::HashMap;

use super::layout::{block, list};
use super::value::{count, flag};
use crate::base::number::Rational;
use crate::language::term::{Quoted, SmtNumber, Sort};
use crate::solver::SolverError;

/// The first words of z3's options that have a dot.
const MODULES: &str = "ackermannization algebraic combined_solver factor fixedpoint fp lp model model_evaluator nlsat \
    nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic tptp";

/// Its other options that make no difference here.
const IDLE: &str = "auto_config ctrl_c debug_ref_count dot_proof_file encoding expand_definitions int_real_coercions \
    memory_high_watermark memory_high_watermark_mb memory_max_alloc_count model model_compress print_warning proof \
    rlimit suppress_platform_verbose trace trace_file_name type_check unsat_core verbose warning \
    well_sorted_check";

/// Its flags that would change a reply or an answer in a way that is not offered.
const ONLY_OFF: &str = "model.v1 model.v2 numeral_as_real opt.dump_models pp.single_line smt.arith.ignore_int";

/// Digits after the point under `:pp.decimal`.
const MOST_PLACES: u64 = 10_000;

/// What comes of setting one of z3's options.
pub(super) enum Effect {
    Done,
    /// The standard option of this name is to get the value.
    As(&'static str),
    Refused,
    NoSuchOption,
}

fn key(option: &str) -> String {
    option.trim_start_matches(':').to_ascii_lowercase().replace('-', "_")
}

fn among(words: &str, word: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

/// The standard option for which a key is another name.
fn synonym(key: &str) -> Option<&'static str> {
    match key {
        "timeout" | "soft_timeout" | "opt.timeout" | "smt.timeout" | "solver.timeout" => Some(":timeout"),
        "random_seed" | "sat.random_seed" | "smt.random_seed" => Some(":random-seed"),
        "opt.priority" => Some(":opt.priority"),
        _ => None,
    }
}

#[derive(Clone, Debug)]
pub(super) struct Dialect {
    is_z3: bool,
    is_compliant: bool,
    decimal: bool,
    places: usize,
    pub print_models: bool,
    pub check_models: bool,
    pub print_statistics: bool,
    /// In megabytes; 0 is no limit.
    pub memory: u64,
    /// The values given to options that have no effect.
    idle: HashMap<String, String>,
}

impl Dialect {
    pub fn new(is_z3: bool) -> Self {
        Self {
            is_z3,
            is_compliant: false,
            decimal: false,
            places: 10,
            print_models: false,
            check_models: false,
            print_statistics: false,
            memory: 0,
            idle: HashMap::new(),
        }
    }

    /// Whether a script may set z3's options. The command line always may.
    pub fn has_options(&self) -> bool {
        self.is_z3
    }

    pub fn reset_keeps_options(&self) -> bool {
        self.is_z3
    }

    /// An error describes what the value should be.
    pub fn set(&mut self, option: &str, value: &str) -> Result<Effect, String> {
        match key(option).as_str() {
            key if let Some(standard) = synonym(key) => return Ok(Effect::As(standard)),
            "smtlib2_compliant" => {
                self.is_compliant = flag(option, value)?;
                return Ok(if self.is_compliant { Effect::As(":print-success") } else { Effect::Done });
            }
            "dump_models" => self.print_models = flag(option, value)?,
            "model_validate" => self.check_models = flag(option, value)?,
            "stats" => self.print_statistics = flag(option, value)?,
            "memory_max_size" => self.memory = count(option, value)?,
            "pp.decimal" => self.decimal = flag(option, value)?,
            "pp.decimal_precision" => match count(option, value)? {
                places @ 1..=MOST_PLACES => self.places = places as usize,
                _ => return Err(format!("`{option}` takes 1 to {MOST_PLACES} (limit)")),
            },
            key if among(ONLY_OFF, key) => {
                return Ok(if flag(option, value)? { Effect::Refused } else { Effect::Done });
            }
            key if among(IDLE, key) || key.split_once('.').is_some_and(|(module, _)| among(MODULES, module)) => {
                self.idle.insert(key.into(), value.into());
            }
            _ => return Ok(Effect::NoSuchOption),
        }
        Ok(Effect::Done)
    }

    /// The value of one of z3's options. One that has no effect has none until it is set.
    pub fn get<'a>(&self, option: &str, standard: impl Fn(&'a str) -> Option<String>) -> Option<String> {
        Some(match key(option).as_str() {
            _ if !self.is_z3 => return None,
            key if let Some(option) = synonym(key) => standard(option)?,
            "smtlib2_compliant" => self.is_compliant.to_string(),
            "dump_models" => self.print_models.to_string(),
            "model_validate" => self.check_models.to_string(),
            "stats" => self.print_statistics.to_string(),
            "memory_max_size" => self.memory.to_string(),
            "pp.decimal" => self.decimal.to_string(),
            "pp.decimal_precision" => self.places.to_string(),
            key if among(ONLY_OFF, key) => "false".into(),
            key => self.idle.get(key).filter(|value| !value.is_empty())?.clone(),
        })
    }

    /// z3 puts no bars around reserved words, and clients that match names as text do not expect any.
    pub fn symbol(&self, name: &str) -> String {
        if self.is_z3 && Quoted(name).is_one_token() { name.into() } else { Quoted(name).to_string() }
    }

    pub fn number(&self, number: &Rational, sort: Sort) -> String {
        if !self.decimal || number.is_integer() {
            return SmtNumber(number, sort).to_string();
        }
        let magnitude = number.abs();
        let (mut text, mut rest) = (format!("{}.", magnitude.floor()), &magnitude - magnitude.floor());
        for _ in 0..self.places {
            rest *= Rational::from(10);
            text += &rest.floor().to_string();
            rest = &rest - rest.floor();
            if rest.is_zero() {
                break;
            }
        }
        text += if rest.is_zero() { "" } else { "?" };
        if number.is_negative() { format!("(- {text})") } else { text }
    }

    /// An optimum that is attained. z3 writes a whole one as an Int.
    pub fn optimum(&self, number: &Rational, sort: Sort) -> String {
        self.number(number, if self.is_z3 && number.is_integer() { Sort::Int } else { sort })
    }

    /// An entry of a model.
    pub fn definition(&self, name: &str, parameters: &str, sort: &str, value: &str) -> String {
        let gap = if self.is_z3 { "\n    " } else { " " };
        format!("(define-fun {} {parameters} {sort}{gap}{value})", self.symbol(name))
    }

    pub fn parameter(&self, index: usize) -> String {
        if self.is_z3 { format!("x!{index}") } else { format!("x{index}") }
    }

    /// What stands between two entries in the table of a function.
    pub fn gap_after_entry(&self) -> &'static str {
        if self.is_z3 { "\n    " } else { " " }
    }

    /// A value of the uninterpreted sort with this text and number.
    pub fn abstract_value(&self, sort: &str, number: usize, index: usize) -> String {
        match index {
            _ if self.is_z3 => self.symbol(&format!("{}!val!{index}", sort.replace('|', ""))),
            0 => format!("(as @v{number} {sort})"),
            _ => format!("(as @v{number}_{index} {sort})"),
        }
    }

    pub fn declares_abstract_values(&self) -> bool {
        self.is_z3
    }

    pub fn values(&self, pairs: Vec<String>) -> String {
        if self.is_z3 { format!("({})", pairs.join("\n ")) } else { list(pairs) }
    }

    pub fn objectives(&self, entries: impl Iterator<Item = String>) -> String {
        block("objectives", if self.is_z3 { " " } else { "  " }, entries)
    }

    /// The reply to `echo`, given its string literal.
    pub fn echo(&self, literal: &str) -> String {
        if self.is_z3 && !self.is_compliant {
            literal[1..literal.len() - 1].replace("\"\"", "\"")
        } else {
            literal.into()
        }
    }

    pub fn has_objectives_after_unsat(&self) -> bool {
        self.is_z3
    }

    /// Whether a repeated check shows the model of the next boxed objective, and ends with `unsat`.
    pub fn steps_through_boxes(&self) -> bool {
        self.is_z3
    }

    /// Whether `:opt.priority` has an effect on this many objectives. z3 never ends the front of a single one.
    pub fn heeds_priority(&self, objectives: usize) -> bool {
        !self.is_z3 || objectives > 1
    }

    pub fn core_has_assumptions(&self) -> bool {
        self.is_z3
    }

    /// z3's clients take a core's line apart as text, and would take a comment for members.
    pub fn core_has_comment(&self) -> bool {
        !self.is_z3
    }

    /// The reason for `unknown` when there has been none, unless asking is an error.
    pub fn idle_reason(&self) -> Option<&'static str> {
        self.is_z3.then_some("unknown")
    }

    /// Whether the statistics at the end of a run go with the replies.
    #[cfg(feature = "cli")]
    pub fn replies_statistics(&self) -> bool {
        self.is_z3
    }

    /// The message for an error. Clients look for z3's words.
    pub fn refusal(&self, error: &SolverError) -> String {
        match error {
            SolverError::NotSat if self.is_z3 => "model is not available".into(),
            SolverError::NotUnsat if self.is_z3 => format!("unsat core is not available: {error}"),
            _ => error.to_string(),
        }
    }
}
