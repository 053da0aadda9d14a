//! The two pure-Rust hosts on the same random formulas. hosts/cadical adds the third.

#[path = "support/hosts.rs"]
mod hosts;
#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;
#[path = "support/scripts.rs"]
mod scripts;

const HOSTS: [(&str, hosts::Host); 2] = [("batsat", hosts::batsat), ("Solver", hosts::solver)];

#[test]
fn both_hosts_agree_with_brute_force() {
    hosts::compare_with_brute_force(&HOSTS);
}

#[test]
fn both_hosts_agree_on_larger_formulas() {
    hosts::compare_with_each_other(&HOSTS);
}

#[test]
fn both_hosts_take_a_final_conflict_of_one_literal() {
    hosts::refute_one_literal_at_the_final_check(&HOSTS);
}

#[test]
fn batsat_agrees_with_the_interpreter_on_scripts() {
    scripts::compare_with_the_interpreter(gainfree::batsat::decide);
}

#[test]
fn batsat_takes_lemmas() {
    scripts::refute_a_chain_of_choices(gainfree::batsat::decide);
}

#[test]
fn batsat_takes_splits() {
    scripts::split_on_integers(gainfree::batsat::decide);
}

#[test]
fn batsat_takes_implied_bounds() {
    scripts::refute_layers_of_choices(gainfree::batsat::decide);
}

#[test]
fn batsat_stops_when_interrupted() {
    scripts::interrupt_a_hard_search(gainfree::batsat::decide);
}

#[test]
fn batsat_decides_functions_by_equality_atoms() {
    scripts::compare_on_functions(gainfree::batsat::decide);
}
