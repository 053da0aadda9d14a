//! Extracts the cheapest term from an e-graph.
//!
//! An e-class holds equal terms, as e-nodes whose children are e-classes. A class costs at most what each of its nodes
//! does, with the node's children: a Horn row. The greatest solution has the least cost of each class, and the reason of
//! each is the node to take. The reasons have no cycle, so they spell a term, even where nodes that cost nothing do.

use std::collections::HashMap;

use gainfree::{End, Expr, Handle, System, SystemError, Var};

/// An operator, its cost, and the classes of its arguments.
type Node = (&'static str, i64, &'static [usize]);

/// What rewriting makes of `(a * 2) / 2 + a * 2`.
const CLASSES: [&[Node]; 5] = [
    &[("+", 2, &[1, 2]), ("*", 8, &[1, 4])],
    &[("id", 0, &[1]), ("/", 20, &[2, 3]), ("a", 1, &[])],
    &[("*", 8, &[1, 3]), ("+", 2, &[1, 1]), ("id", 0, &[2])],
    &[("2", 1, &[])],
    &[("3", 1, &[])],
];

struct Extraction {
    system: System,
    costs: Vec<Var>,
    nodes: HashMap<Handle, Node>,
}

impl Extraction {
    fn new(classes: &[&[Node]]) -> Result<Self, SystemError> {
        let (mut system, mut nodes) = (System::new(), HashMap::new());
        let costs: Vec<Var> = classes.iter().map(|_| system.int_var()).collect();
        for (class, &var) in classes.iter().zip(&costs) {
            for &node @ (_, cost, children) in *class {
                let children: Expr = children.iter().map(|&child| costs[child]).sum();
                nodes.insert(system.assert(var.le(children + cost))?, node);
            }
        }
        assert!(system.check().is_feasible(), "no cost is negative");
        Ok(Self { system, costs, nodes })
    }

    /// The cheapest term of a class, unless it has no finite one.
    fn term(&self, class: usize) -> Option<String> {
        let (operator, _, children) = self.nodes[&self.system.reason(self.costs[class], End::Greatest)?];
        let arguments: Vec<String> = children.iter().map(|&child| self.term(child)).collect::<Option<_>>()?;
        Some(if arguments.is_empty() { operator.into() } else { format!("({operator} {})", arguments.join(" ")) })
    }
}

fn main() -> Result<(), SystemError> {
    let extraction = Extraction::new(&CLASSES)?;
    let model = extraction.system.model().expect("the check was feasible");
    println!("{} costs {}", extraction.term(0).expect("the root has a term"), model[extraction.costs[0]]);
    Ok(())
}

#[test]
fn the_cheapest_term_has_no_product_and_no_loop() {
    assert_eq!(Extraction::new(&CLASSES).unwrap().term(0).as_deref(), Some("(+ a (+ a a))"));
    assert_eq!(Extraction::new(&[&[("f", 1, &[0])]]).unwrap().term(0), None);
}
