//! An explanation for tools. docs/proofs.md describes the fields.

use serde_json::{Map, Value, json};

use super::{Explanation, Member, Row};

const VERSION: u32 = 1;

fn relation(strict: bool) -> &'static str {
    if strict { "<" } else { "<=" }
}

fn row(row: &Row) -> Value {
    let terms = row.names.iter().zip(row.constraint.terms());
    json!({
        "label": row.place.label,
        "line": row.place.line,
        "multiplier": row.multiplier.to_string(),
        "head": row.head(),
        "coefficients": terms.map(|(name, term)| (name.clone(), term.1.to_string().into())).collect::<Map<_, _>>(),
        "relation": relation(row.constraint.is_strict()),
        "bound": row.constraint.bound().to_string(),
        "text": row.text,
    })
}

fn member(member: &Member) -> Value {
    json!({ "label": member.place.label, "line": member.place.line, "formula": member.formula })
}

pub fn write(explanation: &Explanation, check_sat: usize) -> String {
    let mut fields = Map::from_iter([("version".into(), VERSION.into()), ("check_sat".into(), check_sat.into())]);
    let rest = match explanation {
        Explanation::Sat => json!({ "status": "sat" }),
        Explanation::Unknown(reason) => json!({ "status": "unknown", "reason": reason.to_string() }),
        Explanation::Farkas { cycle, sides, sum } => json!({
            "status": "unsat",
            "kind": "farkas",
            "cycle": Vec::from_iter(cycle.iter().map(row)),
            "sides": Vec::from_iter(sides.iter().map(row)),
            "sum": { "relation": relation(sum.is_strict()), "bound": sum.bound().to_string() },
        }),
        Explanation::Core { members, needs_rounding, doubt } => json!({
            "status": "unsat",
            "kind": "core",
            "core": Vec::from_iter(members.iter().map(member)),
            "minimal": doubt.is_none(),
            "needs_rounding": needs_rounding,
        }),
    };
    fields.extend(rest.as_object().cloned().unwrap_or_default());
    format!("{:#}\n", Value::from(fields))
}
