//! Reads SMT-LIB: text becomes tokens, terms and commands. It solves nothing, so that the command
//! interpreter and the proof checker can both build on it.

mod arrays;
mod command;
mod datatypes;
mod declarations;
mod definitions;
mod fault;
mod lexer;
mod names;
mod partial;
mod script;
mod shorthands;
mod sorts;
mod terms;
mod token;
mod vocabulary;

pub(crate) use command::{Command, Written};
pub(crate) use fault::Fault;
pub(crate) use lexer::{Lexer, Token};
pub(crate) use names::{Function, Marker, Names, NamesMark, WrittenSort};
pub(crate) use script::Script;
pub(crate) use shorthands::is_global_decls;

use crate::language::term::Terms;

/// What terms are read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Script,
    /// Their values will be shown, so each has the sort that its definitions state.
    Value,
    /// They are from a proof or a certificate. That has its own labels, and no definition hides an operator.
    Evidence,
}

/// Reads from one text, with the names and terms that earlier texts of the script have left.
pub(crate) struct Parser<'a, 's> {
    pub lexer: &'a mut Lexer<'s>,
    pub names: &'a mut Names,
    pub terms: &'a mut Terms,
    pub purpose: Purpose,
}
