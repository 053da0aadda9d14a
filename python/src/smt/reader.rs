//! SMT-LIB text as shared terms.

use gainfree::Statement;
use pyo3::prelude::*;

use super::lift::Lifting;
use crate::error::{misuse, unsupported};
use crate::number::Number;
use crate::terms::node::Node;
use crate::watch::Watched;

/// The command, its term, its label or group, and its weight or count of scopes.
type Command = (&'static str, Option<Node>, Option<String>, Number);

#[pyclass(frozen, module = "gainfree._native")]
pub struct Reader(Watched<gainfree::Reader>);

#[pymethods]
impl Reader {
    #[new]
    fn new() -> Self {
        let mut reader = gainfree::Reader::new();
        Self(Watched::new(&reader.solver().interrupt_handle(), reader))
    }

    fn read(&self, py: Python, text: &str) -> PyResult<Vec<Command>> {
        self.0.run(py, |reader| {
            let statements = reader.read(text).map_err(|error| {
                if error.to_string().contains("unsupported: ") { unsupported(error) } else { misuse(error) }
            })?;
            let (mut lifting, mut commands) = (Lifting::new(reader.solver()), Vec::new());
            for statement in statements {
                let (command, term, name, number) = match statement {
                    Statement::Assert(formula, label) => ("assert", Some(formula), label, 0.into()),
                    Statement::AssertSoft(formula, weight, group) => {
                        ("assert-soft", Some(formula), Some(group), weight)
                    }
                    Statement::Maximize(term) => ("maximize", Some(term), None, 0.into()),
                    Statement::Minimize(term) => ("minimize", Some(term), None, 0.into()),
                    Statement::Push(count) => ("push", None, None, (count as i64).into()),
                    Statement::Pop(count) => ("pop", None, None, (count as i64).into()),
                    Statement::Reset => ("reset", None, None, 0.into()),
                    other => return Err(unsupported(format!("{other:?}"))),
                };
                commands.push((command, term.map(|term| lifting.lift(term)).transpose()?, name, Number(number)));
            }
            Ok(commands)
        })
    }
}
