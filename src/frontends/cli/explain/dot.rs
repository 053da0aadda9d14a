//! An explanation as a graph. A row is a box, with an arrow from each tail and one to each head.

use hashbrown::{HashMap, HashSet};

use super::optimum::Limit;
use super::text::{claim, printable, shortened, verdict};
use super::{Explanation, Row};

const STYLE: &str = r##"  graph [rankdir=LR, bgcolor=white, pad=0.2, ranksep=0.35, nodesep=0.4, labelloc=t, fontname=Helvetica];
  node [fontname=Helvetica, style=filled, fillcolor="#f1f3f5", color="#57606a"];
  edge [fontname=Helvetica, color="#57606a"];
"##;
const CYCLE_NODE: &str = r##"color="#c0392b", penwidth=2, fillcolor="#fdecea""##;
const CYCLE_EDGE: &str = r##"color="#c0392b", penwidth=2, weight=4"##;
const BOX: &str = r#"shape=box, style="filled,rounded", margin="0.15,0.1""#;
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
        let marking = match (on_cycle, subject.contains("->")) {
            (false, _) => "",
            (true, false) => CYCLE_NODE,
            (true, true) => CYCLE_EDGE,
        };
        let attributes = [attributes, marking].into_iter().filter(|part| !part.is_empty());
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
        let lines = [&row.place.to_string(), &row.text, &format!("multiplier {}", row.multiplier)];
        self.add(node, &format!("{BOX}, {}", label(&lines.map(String::as_str))), next.is_some());
        for (index, (name, (_, coefficient))) in row.names.iter().zip(row.constraint.terms()).enumerate() {
            let variable = self.variable(name, false);
            let weight =
                if coefficient.abs().is_one() { String::new() } else { label(&[&coefficient.abs().to_string()]) };
            if row.heads.binary_search(&index).is_ok() {
                self.add(&format!("{node} -> {variable}"), &weight, next.is_some());
            } else {
                self.add(&format!("{variable} -> {node}"), &weight, next == Some(name));
            }
        }
    }

    /// The rows behind an optimum, and a red box for each bound that they lead to.
    fn limit(&mut self, prefix: &str, limit: &'a Limit) {
        let mut drawn = HashSet::new();
        for (index, step) in limit.steps.iter().enumerate() {
            for row in &step.rows {
                if drawn.insert((row.place.line, &row.text, &row.multiplier)) {
                    self.row(&format!("{prefix}r{}", drawn.len()), row, None);
                }
            }
            let mut lines = vec![step.text.clone()];
            if let Some((place, _)) = &step.rounding {
                lines.push(format!("rounded at {place}"));
            }
            if index + 1 == limit.steps.len() {
                lines.insert(0, claim(limit));
            }
            let node = format!("{prefix}s{index}");
            self.add(&node, &format!("{BOX}, {}", label(&Vec::from_iter(lines.iter().map(String::as_str)))), true);
            for name in &step.names {
                let variable = self.variable(name, false);
                self.add(&format!("{variable} -> {node}"), "", true);
            }
        }
        if limit.steps.is_empty() {
            self.add(&format!("{prefix}s0"), &format!("{BOX}, {}", label(&[&claim(limit)])), false);
        }
    }
}

pub fn write(explanation: &Explanation) -> String {
    let (mut graph, mut title) = (Graph::default(), vec![verdict(explanation)]);
    match explanation {
        Explanation::Sat | Explanation::Unknown(_) => {}
        Explanation::Optima(limits) => {
            for (index, limit) in limits.iter().enumerate() {
                graph.limit(&format!("o{index}"), limit);
            }
        }
        Explanation::Farkas { cycle, supports, sum } => {
            let heads: Vec<&str> = cycle.iter().filter_map(Row::head).collect();
            for head in &heads {
                graph.variable(head, true);
            }
            let mut nexts = heads.iter().cycle().skip(1).take(cycle.len()).copied();
            for (index, row) in cycle.iter().chain(supports).enumerate() {
                graph.row(&format!("r{index}"), row, nexts.next());
            }
            title.push(format!("Each times its multiplier, they add up to {sum}."));
            if !cycle.is_empty() {
                title.push("The cycle is red.".into());
            }
        }
        Explanation::Core { members, .. } => {
            for (index, member) in members.iter().enumerate() {
                let text = label(&[&shortened(&member.formula, LONGEST_FORMULA), &member.place.to_string()]);
                graph.add(&format!("a{index}"), &format!("{BOX}, {text}"), false);
                for symbol in &member.symbols {
                    let variable = graph.variable(symbol, false);
                    graph.add(&format!("{variable} -> a{index}"), "dir=none", false);
                }
            }
        }
    }
    format!("digraph explanation {{\n{STYLE}  {};\n{}}}\n", label(&[&title.join(" "), " "]), graph.statements.concat())
}
