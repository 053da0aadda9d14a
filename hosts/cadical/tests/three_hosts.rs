//! CaDiCaL, batsat and the project's own search on the same random formulas.

#[path = "../../../tests/support/hosts.rs"]
mod hosts;
#[path = "../../../tests/support/oracle.rs"]
mod oracle;
#[path = "../../../tests/support/random.rs"]
mod random;
#[path = "../../../tests/support/scripts.rs"]
mod scripts;

const HOSTS: [(&str, hosts::Host); 3] = [
    ("CaDiCaL", |formula| formula.solve_by(gainfree_cadical::solve)),
    ("batsat", hosts::batsat),
    ("Solver", hosts::solver),
];

#[test]
fn all_hosts_agree_with_brute_force() {
    hosts::compare_with_brute_force(&HOSTS);
}

#[test]
fn all_hosts_agree_on_larger_formulas() {
    hosts::compare_with_each_other(&HOSTS);
}

#[test]
fn all_hosts_take_a_final_conflict_of_one_literal() {
    hosts::refute_one_literal_at_the_final_check(&HOSTS);
}

#[test]
fn cadical_agrees_with_the_interpreter_on_scripts() {
    scripts::compare_with_the_interpreter(gainfree_cadical::decide);
}

#[test]
fn cadical_takes_lemmas() {
    scripts::refute_a_chain_of_choices(gainfree_cadical::decide);
}

#[test]
fn cadical_takes_splits() {
    scripts::split_on_integers(gainfree_cadical::decide);
}

#[test]
fn cadical_takes_implied_bounds() {
    scripts::refute_layers_of_choices(gainfree_cadical::decide);
}

#[test]
fn cadical_stops_when_interrupted() {
    scripts::interrupt_a_hard_search(gainfree_cadical::decide);
}

#[test]
fn cadical_decides_functions_by_equality_atoms() {
    scripts::compare_on_functions(gainfree_cadical::decide);
}
