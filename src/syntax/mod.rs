//! Reads SMT-LIB: text becomes tokens, terms and commands. It solves nothing, so that the command
//! interpreter and the proof checker can both build on it.

mod command;
mod lexer;
mod names;
mod terms;

pub(crate) use command::{Command, Written};
pub(crate) use lexer::{Fault, Lexer, Token};
pub(crate) use names::Names;

use crate::term::Terms;

/// Reads from one text, with the names and terms that earlier texts of the script have left.
pub(crate) struct Parser<'a, 's> {
    pub lexer: &'a mut Lexer<'s>,
    pub names: &'a mut Names,
    pub terms: &'a mut Terms,
}
