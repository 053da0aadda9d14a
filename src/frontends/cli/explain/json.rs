//! An explanation for tools. docs/proofs.md describes the fields.

use serde_json::{Map, Value, json};

use super::optimum::{Limit, Step};
use super::{Explanation, Member, Place, Row};
use crate::base::linear::Constraint;
use crate::solver::Optimum;

const VERSION: u32 = 1;

fn relation(strict: bool) -> &'static str {
    if strict { "<" } else { "<=" }
}

fn coefficients(names: &[String], constraint: &Constraint) -> Map<String, Value> {
    names.iter().zip(constraint.terms()).map(|(name, term)| (name.clone(), term.1.to_string().into())).collect()
}

/// An object with the fields of a place, and then the others.
fn placed(place: &Place, others: Value) -> Value {
    let mut fields = Map::from_iter([("label".into(), json!(place.label)), ("line".into(), place.line.into())]);
    if let Some(number) = place.objective {
        fields.insert("objective".into(), number.into());
    }
    if let Value::Object(others) = others {
        fields.extend(others);
    }
    fields.into()
}

fn row(row: &Row) -> Value {
    let fields = json!({
        "multiplier": row.multiplier.to_string(),
        "head": row.head(),
        "coefficients": coefficients(&row.names, &row.constraint),
        "relation": relation(row.constraint.is_strict()),
        "bound": row.constraint.bound().to_string(),
        "text": row.text,
    });
    placed(&row.place, fields)
}

fn step(step: &Step) -> Value {
    let earlier =
        step.earlier.iter().map(|(step, factor)| json!({ "step": step + 1, "multiplier": factor.to_string() }));
    json!({
        "rows": Vec::from_iter(step.rows.iter().map(row)),
        "earlier": Vec::from_iter(earlier),
        "rounded_at": step.rounding.as_ref().map(|(place, _)| placed(place, Value::Null)),
        "coefficients": coefficients(&step.names, &step.bound),
        "relation": relation(step.bound.is_strict()),
        "bound": step.bound.bound().to_string(),
        "text": step.text,
    })
}

fn limit(limit: &Limit) -> Value {
    let optimum = match &limit.optimum {
        Optimum::Attained(value) | Optimum::Approached(value) => Some(value.to_string()),
        Optimum::Unbounded => None,
    };
    json!({
        "objective": limit.objective,
        "sense": if limit.is_minimum { "minimize" } else { "maximize" },
        "optimum": optimum,
        "attained": matches!(limit.optimum, Optimum::Attained(_)),
        "steps": Vec::from_iter(limit.steps.iter().map(step)),
    })
}

fn member(member: &Member) -> Value {
    placed(&member.place, json!({ "formula": member.formula }))
}

pub fn write(explanation: &Explanation, check_sat: usize) -> String {
    let mut fields = Map::from_iter([("version".into(), VERSION.into()), ("check_sat".into(), check_sat.into())]);
    let rest = match explanation {
        Explanation::Sat => json!({ "status": "sat" }),
        Explanation::Optima(limits) => {
            json!({ "status": "sat", "objectives": Vec::from_iter(limits.iter().map(limit)) })
        }
        Explanation::Unknown(reason) => json!({ "status": "unknown", "reason": reason.to_string() }),
        Explanation::Farkas { cycle, supports, sum } => json!({
            "status": "unsat",
            "kind": "farkas",
            "cycle": Vec::from_iter(cycle.iter().map(row)),
            "sides": Vec::from_iter(supports.iter().map(row)),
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
