//! Reads the values of a model: constants, abstract values, stores over a constant array, and tables of functions.

use hashbrown::{HashMap, HashSet};

use super::evidence::word;
use crate::language::syntax::{Fault, Parser, Token};
use crate::language::term::{Constant, Kind, Mapping, Sort, TermId};

/// Numbers the abstract values of one model. Different names are different values.
#[derive(Default)]
pub(super) struct Values<'e> {
    elements: HashMap<(Sort, &'e str), usize>,
    /// The symbol whose value is being read.
    name: &'e str,
}

/// Passes `(` and this word, if they come next.
fn opens(parser: &mut Parser, head: &str) -> bool {
    let start = parser.lexer.offset();
    let found = parser.lexer.accept(Token::Open) && word(parser.lexer, head).is_ok();
    if !found && parser.lexer.offset() != start {
        parser.lexer.rewind(start);
    }
    found
}

fn require_sort(parser: &mut Parser, sort: Sort) -> Result<(), Fault> {
    let offset = parser.lexer.offset();
    if parser.sort()? == Some(sort) {
        Ok(())
    } else {
        Err(Fault::new(offset, format!("expected the sort {}", parser.terms.sorts.text(sort))))
    }
}

/// Succeeds if the parameters differ, and the body that comes next has each only as `(= PARAMETER`. Anywhere else it
/// would hide the name that a table means.
fn require_plain_use(parser: &mut Parser, parameters: &[(&str, Sort)]) -> Result<(), Fault> {
    let (start, names) = (parser.lexer.offset(), HashSet::<&str>::from_iter(parameters.iter().map(|entry| entry.0)));
    if names.len() < parameters.len() {
        return Err(Fault::new(start, "two parameters have one name"));
    }
    let mut previous = "";
    while parser.lexer.token() != Token::End {
        let text = parser.lexer.text();
        if names.contains(text.trim_matches('|')) && previous != "=" {
            return Err(Fault::new(
                parser.lexer.offset(),
                "only a table is accepted: a parameter may only be compared with a value",
            ));
        }
        previous = text;
        parser.lexer.advance();
    }
    parser.lexer.rewind(start);
    Ok(())
}

impl<'e> Values<'e> {
    /// The value of a constant that has this sort.
    pub fn constant(&mut self, parser: &mut Parser<'_, 'e>, sort: Sort, name: &'e str) -> Result<Constant, Fault> {
        self.name = name;
        self.value(parser, sort)
    }

    /// The parameters, the sort and the body in the definition of a symbol that has this sort.
    pub fn definition(&mut self, parser: &mut Parser<'_, 'e>, sort: Sort, name: &'e str) -> Result<Constant, Fault> {
        self.name = name;
        let signature = parser.terms.sorts.signature(sort).filter(|_| matches!(sort, Sort::Function(_)));
        let (sorts, result) = signature.map_or((Vec::new(), sort), |(sorts, result)| (sorts.to_vec(), result));
        let mut parameters = Vec::new();
        parser.lexer.open()?;
        for sort in sorts {
            parser.lexer.open()?;
            parameters.push((parser.lexer.symbol()?, sort));
            require_sort(parser, sort)?;
            parser.lexer.close()?;
        }
        parser.lexer.close()?;
        require_sort(parser, result)?;
        require_plain_use(parser, &parameters)?;
        if parameters.is_empty() { self.value(parser, sort) } else { self.table(parser, &parameters, result) }
    }

    /// `(ite TEST VALUE TABLE)` or a value, where a test compares each parameter with a value.
    fn table(
        &mut self,
        parser: &mut Parser<'_, 'e>,
        parameters: &[(&str, Sort)],
        result: Sort,
    ) -> Result<Constant, Fault> {
        let mut entries = Vec::new();
        while opens(parser, "ite") {
            let (is_conjunction, mut args) = (parameters.len() > 1 && opens(parser, "and"), Vec::new());
            for &(name, sort) in parameters {
                parser.lexer.open()?;
                word(parser.lexer, "=")?;
                word(parser.lexer, name)?;
                args.push(self.value(parser, sort)?);
                parser.lexer.close()?;
            }
            if is_conjunction {
                parser.lexer.close()?;
            }
            entries.push((args, self.value(parser, result)?));
        }
        let mut table = Mapping::new(self.value(parser, result)?);
        for (args, value) in entries.into_iter().rev() {
            table.set(args, value);
            parser.lexer.close()?;
        }
        Ok(Constant::Mapping(table.into()))
    }

    fn value(&mut self, parser: &mut Parser<'_, 'e>, sort: Sort) -> Result<Constant, Fault> {
        if let Some((index, element)) = parser.terms.sorts.array_parts(sort) {
            return self.array(parser, sort, index, element);
        } else if let Sort::Uninterpreted(_) = sort {
            return self.element(parser, sort);
        }
        let (offset, term, terms) = (parser.lexer.offset(), parser.term()?, &*parser.terms);
        match (sort, terms.value(term)) {
            (Sort::Bool, _) if term <= TermId::FALSE => Ok(Constant::Bool(term == TermId::TRUE)),
            (Sort::Int, Some(value)) if value.is_integer() => Ok(Constant::Number(value.clone())),
            (Sort::Real, Some(value)) => Ok(Constant::Number(value.clone())),
            _ if terms.kind(term) == Kind::Constructor && terms.sort(term) == sort => {
                Ok(Constant::Element(terms.constructor_index(term)))
            }
            _ => Err(Fault::new(
                offset,
                format!("the value of `{}` is no constant of sort {}", self.name, terms.sorts.text(sort)),
            )),
        }
    }

    /// `(as NAME SORT)` or a name. The name has the form that the standard or z3 keeps for abstract values.
    fn element(&mut self, parser: &mut Parser<'_, 'e>, sort: Sort) -> Result<Constant, Fault> {
        let is_qualified = opens(parser, "as");
        let (offset, name) = (parser.lexer.offset(), parser.lexer.symbol()?);
        if !name.starts_with('@') && !name.contains("!val!") {
            return Err(Fault::new(offset, format!("`{name}` is no abstract value")));
        }
        if is_qualified {
            require_sort(parser, sort)?;
            parser.lexer.close()?;
        }
        let next = self.elements.len();
        Ok(Constant::Element(*self.elements.entry((sort, name)).or_insert(next)))
    }

    fn array(
        &mut self,
        parser: &mut Parser<'_, 'e>,
        sort: Sort,
        index: Sort,
        element: Sort,
    ) -> Result<Constant, Fault> {
        let mut stores = 0;
        while opens(parser, "store") {
            stores += 1;
        }
        for expected in ["(", "(", "as", "const"] {
            word(parser.lexer, expected)?;
        }
        require_sort(parser, sort)?;
        parser.lexer.close()?;
        let mut array = Mapping::new(self.value(parser, element)?);
        parser.lexer.close()?;
        for _ in 0..stores {
            array.set(vec![self.value(parser, index)?], self.value(parser, element)?);
            parser.lexer.close()?;
        }
        Ok(array.into_constant(&parser.terms.sorts, sort))
    }
}
