//! `define-fun`: a body is read once, and its applications are repeated for each use.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::fault::{Cause, Fault};
use super::names::{Macro, Meaning};
use super::partial::{Application, Builder};
use super::{Parser, Purpose};
use crate::base::limits::{MACRO_EXPANSION, SCRIPT_EXPANSION, SMALL_MACRO};
use crate::language::term::{Kind, Op, Sort, TermId};

impl Parser<'_, '_> {
    /// The rest of a `define-fun`, or of a `define-const`.
    pub(super) fn define(&mut self, function: bool) -> Result<(), Fault> {
        let name = self.fresh_name()?;
        let parameter = |parser: &mut Self| {
            parser.lexer.open()?;
            let (name, sort) = (parser.lexer.symbol()?, parser.sort()?);
            parser.lexer.close().map(|()| (name, sort.map(|sort| parser.terms.declare(name, sort))))
        };
        let parameters = if function { self.list(parameter)? } else { Vec::new() };
        let (sort, start, mark) = (self.sort()?, self.lexer.offset(), self.names.mark());

        let bind = |(name, term): &(&str, Option<TermId>)| {
            self.names.shadow(name, term.map(Meaning::Term).or(Some(Meaning::Unsupported)))
        };
        let hidden: Vec<_> = parameters.iter().map(bind).collect();
        let (labels, terms) = (self.names.labels.len(), self.terms.mark());
        let symbols: Vec<TermId> = parameters.iter().filter_map(|parameter| parameter.1).collect();
        let meaning = self.term_then(|parser, builder, body| {
            let found = parser.terms.sort(body);
            if let Some(sort) = sort.filter(|&sort| !found.fits(sort)) {
                let [found, sort] = [found, sort].map(|sort| parser.terms.sorts.text(sort));
                return Err(Fault::new(start, format!("the body has sort {found}, not {sort}")));
            }
            let labelled = Vec::from_iter(parser.names.labels[labels..].iter().map(|label| label.1));
            if let Some(&first) = symbols.first()
                && builder
                    .subterms(parser.terms, labelled, first)
                    .iter()
                    .any(|term| symbols.binary_search(term).is_ok())
            {
                return Err(Fault::new(start, "a term with `:named` cannot contain a parameter"));
            }
            match sort.filter(|_| symbols.len() == parameters.len()) {
                None => Ok(Meaning::Unsupported),
                Some(sort) if !symbols.is_empty() => Ok(parser.new_macro(builder, name, &symbols, body, sort)),
                Some(sort) => {
                    let Err(fault) = builder.require_linear(parser.terms, [body]) else {
                        return Ok(if found == sort { Meaning::Term(body) } else { Meaning::Widened(body) });
                    };
                    // A use may yet multiply it by 0. Were large ones kept too, a chain of them would be quadratic.
                    let meaning = parser.new_macro(builder, name, &[], body, sort);
                    if parser.names.macros.last().is_some_and(|new| new.size <= SMALL_MACRO) {
                        Ok(meaning)
                    } else {
                        Err(fault)
                    }
                }
            }
        });
        for ((name, _), hidden) in parameters.iter().zip(hidden).rev() {
            self.names.shadow(name, hidden);
        }
        let meaning = meaning.or_else(|fault| {
            let Some(Cause { what, definition }) = fault.cause().cloned() else { return Err(fault) };
            self.names.truncate(mark);
            self.terms.truncate(terms);
            self.lexer.rewind(start);
            let refused = self.names.refusal(Cause { what, definition: definition.or_else(|| Some(name.into())) });
            let body = self.lexer.skip_expression()?;
            self.take_labels(body, refused);
            Ok(refused)
        })?;
        if self.names.get(name).is_some() {
            return Err(Fault::new(start, format!("`{name}` is already a label in its own definition")));
        }
        self.names.define(name, meaning);
        Ok(())
    }

    fn new_macro(&mut self, builder: &Builder, name: &str, parameters: &[TermId], body: TermId, sort: Sort) -> Meaning {
        let (name, mut steps) = (Arc::<str>::from(name), Vec::new());
        let mut varying: HashSet<TermId> = parameters.iter().copied().collect();
        let oldest = parameters.first().copied().unwrap_or_else(|| builder.oldest());
        for term in builder.subterms(self.terms, [body], oldest) {
            let args = self.terms.args(term);
            let mut step = match (builder.postponed(term), self.terms.kind(term)) {
                (Some(application), _) => application.clone(),
                (None, Kind::App(op)) if args.iter().any(|arg| varying.contains(arg)) => {
                    Application { term, op, args: args.into(), definition: None }
                }
                _ => continue,
            };
            step.definition.get_or_insert_with(|| name.clone());
            varying.insert(term);
            steps.push(step);
        }
        let size = steps.iter().map(|step| 1 + step.args.len()).sum();
        self.names.macros.push(Macro { parameters: parameters.into(), steps, size, body, sort });
        Meaning::Macro(self.names.macros.len() as u32 - 1)
    }

    pub(super) fn expand(
        &mut self,
        builder: &mut Builder,
        index: u32,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let Macro { parameters, steps, size, body, sort } = &self.names.macros[index as usize];
        if parameters.len() != args.len() {
            let message = format!("the function has arity {}, not {}", parameters.len(), args.len());
            return Err(Fault::new(offset, message));
        }
        let suits = |index: &usize| self.terms.sort(args[*index]).fits(self.terms.sort(parameters[*index]));
        if let Some(index) = (0..args.len()).find(|index| !suits(index)) {
            let sort = self.terms.sorts.text(self.terms.sort(parameters[index]));
            return Err(Fault::new(offset, format!("argument {} must have sort {sort}", index + 1)));
        }
        builder.expanded += size;
        self.names.expanded += size.saturating_sub(SMALL_MACRO);
        let limits = [(builder.expanded, MACRO_EXPANSION, ""), (self.names.expanded, SCRIPT_EXPANSION, " in all")];
        if let Some((_, limit, place)) = limits.into_iter().find(|(work, limit, _)| work > limit) {
            let what = format!("definitions that expand to more than {limit} terms{place} (limit)");
            return Err(Fault::unsupported(offset, what));
        }
        let mut images: HashMap<TermId, TermId> = parameters.iter().copied().zip(args.iter().copied()).collect();
        let image = |images: &HashMap<TermId, TermId>, term: &TermId| *images.get(term).unwrap_or(term);
        for Application { term, op, args, definition } in steps {
            let args: SmallVec<[TermId; 4]> = args.iter().map(|arg| image(&images, arg)).collect();
            // The same `ite` again, and known to be an `abs`.
            if let Some(argument) = self.terms.abs_argument(*term)
                && self.terms.sort(argument) == self.terms.sort(args[2])
            {
                builder.apply(self.terms, Op::Abs, &args[2..], offset, None)?;
            }
            images.insert(*term, builder.apply(self.terms, *op, &args, offset, definition.as_ref())?);
        }
        let result = image(&images, body);
        Ok(if self.terms.sort(result) == *sort { result } else { self.widened(result) })
    }

    /// An Int term that a definition calls Real. Only where its value is shown does that make a difference.
    pub(super) fn widened(&mut self, term: TermId) -> TermId {
        if self.purpose == Purpose::Value { self.terms.app(Op::ToReal, &[term]) } else { term }
    }
}
