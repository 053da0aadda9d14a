//! The `easy-smt` and `rsmt2` crates drive the command. The files beside this one do the same with mikino, pySMT, SBV
//! and a terminal.

#![cfg(feature = "cli")]

use easy_smt::{Context, ContextBuilder, Response};
use rsmt2::parse::{IdentParser, ModelParser};
use rsmt2::{SmtConf, SmtRes};

fn session(mut context: Context) -> std::io::Result<()> {
    context.set_option(":produce-unsat-cores", context.true_())?;
    context.set_logic("QF_LIA")?;
    let x = context.declare_const("x", context.int_sort())?;
    let y = context.declare_const("y", context.int_sort())?;
    let twice = context.times(context.numeral(2), y);
    context.assert(context.named("link", context.lte(x, twice)))?;
    context.assert(context.named("cap", context.lte(y, context.numeral(4))))?;

    context.push()?;
    context.assert(context.named("high", context.gt(x, context.numeral(8))))?;
    assert_eq!(context.check()?, Response::Unsat);
    let core = context.get_unsat_core()?;
    assert_eq!(context.display(core).to_string(), "(link cap high)");
    context.pop()?;

    assert!(context.assert(context.atom("undeclared")).is_err());
    context.assert(context.gte(x, context.numeral(8)))?;
    assert_eq!(context.check()?, Response::Sat);
    let values = context.get_value(vec![x, twice])?;
    assert_eq!(Vec::from_iter(values.iter().map(|pair| context.get_i64(pair.1))), [Some(8), Some(8)]);
    let model = context.get_model()?;
    assert_eq!(context.display(model).to_string(), "((define-fun x () Int 8) (define-fun y () Int 4))");
    assert_eq!(context.check_assuming([context.lt(y, context.numeral(4))])?, Response::Unsat);
    context.exit()
}

#[test]
fn easy_smt_takes_it_for_z3_or_cvc5() -> std::io::Result<()> {
    let gainfree = env!("CARGO_BIN_EXE_gainfree");
    session(ContextBuilder::new().with_z3_defaults().solver(gainfree).build()?)?;
    session(ContextBuilder::new().with_cvc5_defaults().solver(gainfree).build()?)
}

/// Keeps the parts of a model as text.
#[derive(Clone, Copy)]
struct Verbatim;

impl IdentParser<String, String, &str> for Verbatim {
    fn parse_ident(self, text: &str) -> SmtRes<String> {
        Ok(text.into())
    }

    fn parse_type(self, text: &str) -> SmtRes<String> {
        Ok(text.into())
    }
}

impl ModelParser<String, String, String, &str> for Verbatim {
    fn parse_value(self, text: &str, _: &String, _: &[(String, String)], _: &String) -> SmtRes<String> {
        Ok(text.into())
    }
}

#[test]
fn rsmt2_takes_it_for_z3_in_either_dialect() -> SmtRes<()> {
    for dialect in ["--dialect=standard", "--dialect=z3"] {
        let mut configuration = SmtConf::z3(env!("CARGO_BIN_EXE_gainfree"));
        configuration.option(dialect);
        configuration.models();
        let mut solver = configuration.spawn(Verbatim)?;
        ["a", "b", "c"].into_iter().try_for_each(|name| solver.declare_const(name, "Int"))?;
        solver.assert("(and (< 0 a b c) (= (+ a b c) 12) (= (mod c 5) 0))")?;
        let small = solver.get_actlit()?;
        solver.assert_act(&small, "(< a 3)")?;
        assert!(!solver.check_sat_act([&small])?);
        solver.de_actlit(small)?;
        assert!(solver.check_sat()?);
        let values = Vec::from_iter(solver.get_model()?.into_iter().map(|entry| format!("{}={}", entry.0, entry.3)));
        assert_eq!(values, ["a=3", "b=4", "c=5"]);
        solver.kill()?;
    }
    Ok(())
}
