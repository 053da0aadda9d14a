//! An explanation as a graph. A row is a box, with an arrow from each tail and one to its head.

use hashbrown::HashMap;

use super::text::{printable, shortened, verdict};
use super::{Explanation, Row};

const ON_CYCLE: &str = "color=\"#c0392b\", penwidth=2";
const LONGEST_FORMULA: usize = 80;

/// Lines as a label in which no character has a meaning for Graphviz.
fn label(lines: &[&str]) -> String {
    let escape = |line: &&str| printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("label=\"{}\"", Vec::from_iter(lines.iter().map(escape)).join("\\n"))
}

#[derive(Default)]
struct Graph<'a> {
    statements: Vec<String>,
    variables: HashMap<&'a str, usize>,
}

impl<'a> Graph<'a> {
    fn add(&mut self, subject: &str, attributes: &str, on_cycle: bool) {
        let attributes = [attributes, if on_cycle { ON_CYCLE } else { "" }].into_iter().filter(|part| !part.is_empty());
        self.statements.push(format!("  {subject} [{}];\n", Vec::from_iter(attributes).join(", ")));
    }

    /// The node of a variable. Names are only ever labels.
    fn variable(&mut self, name: &'a str, on_cycle: bool) -> String {
        let count = self.variables.len();
        let node = format!("v{}", self.variables.entry(name).or_insert(count));
        if self.variables.len() > count {
            self.add(&node, &label(&[name]), on_cycle);
        }
        node
    }

    /// `next` is the head of the next row, for a row of the cycle.
    fn row(&mut self, node: &str, row: &'a Row, next: Option<&str>) {
        let lines = [&row.text, &format!("times {}", row.multiplier), &row.place.to_string()];
        self.add(node, &format!("shape=box, {}", label(&lines.map(String::as_str))), next.is_some());
        for (index, name) in row.names.iter().enumerate() {
            let variable = self.variable(name, false);
            if row.head == Some(index) {
                self.add(&format!("{node} -> {variable}"), "", next.is_some());
            } else {
                self.add(&format!("{variable} -> {node}"), "", next == Some(name));
            }
        }
    }
}

pub fn write(explanation: &Explanation) -> String {
    let (mut graph, mut title) = (Graph::default(), verdict(explanation));
    match explanation {
        Explanation::Sat | Explanation::Unknown(_) => {}
        Explanation::Farkas { cycle, sides, sum } => {
            let heads: Vec<&str> = cycle.iter().filter_map(|row| Some(row.names[row.head?].as_str())).collect();
            heads.iter().for_each(|head| _ = graph.variable(head, true));
            let mut nexts = heads.iter().cycle().skip(1).take(cycle.len()).copied();
            for (index, row) in cycle.iter().chain(sides).enumerate() {
                graph.row(&format!("r{index}"), row, nexts.next());
            }
            title += &format!(" Their sum is {sum}.");
        }
        Explanation::Core { members, .. } => {
            for (index, member) in members.iter().enumerate() {
                let text = label(&[&shortened(&member.formula, LONGEST_FORMULA), &member.place.to_string()]);
                graph.add(&format!("a{index}"), &format!("shape=box, {text}"), false);
                for symbol in &member.symbols {
                    let variable = graph.variable(symbol, false);
                    graph.add(&format!("{variable} -> a{index}"), "dir=none", false);
                }
            }
        }
    }
    let style = "rankdir=LR; fontname=Helvetica; node [fontname=Helvetica];";
    format!("digraph explanation {{\n  {style}\n  {};\n{}}}\n", label(&[&title]), graph.statements.concat())
}
