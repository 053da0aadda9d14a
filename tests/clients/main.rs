//! The `easy-smt` crate drives the command. The scripts beside this file do the same with pySMT and a terminal.

#![cfg(feature = "cli")]

use easy_smt::{Context, ContextBuilder, Response};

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
