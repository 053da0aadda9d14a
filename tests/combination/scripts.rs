//! Random scripts. The checker, which shares no solving code, judges every answer by its model or its proof.

use gainfree::Tuning;

use crate::random::{Dice, seeds};
use crate::{certified, run};

const SORTS: &str = "(declare-sort U 0) (declare-datatype E ((red) (green) (blue)))
    (define-sort M () (Array Int Int)) (define-sort H () (Array Int M)) (define-sort F () (Array E Bool))
    (define-sort T () (Array Bool Bool)) (define-sort W () (Array T U)) (define-sort Q () (Array Real E))";

/// Each line is a result sort, then an operator or a name with the sorts of its arguments. `+` marks what is declared.
const FUNCTIONS: &str = "Int +x|Int +y|Int +z|Int 0|Int 1|Int 2|Int +f Int|Int +g Int Int|Int +pick Bool|Int +key U
    Int + Int Int|Int - Int Int|Int ite Bool Int Int|U +u|U +v|U +w|U +next U|U +node Int|U ite Bool U U
    Bool +p|Bool +q|Bool +good Int|Bool +near U U|Bool <= Int Int|Bool < Int Int|Bool = Int Int|Bool = U U
    Bool distinct U U U|Bool distinct Int Int Int|Bool or Bool Bool|Bool not Bool|Bool = Bool Bool";
const REALS: &str =
    "Real +r|Real +s|Real 0.5|Real +h Real|Real +h Int|Real - Real Int|Real ite Bool Real Int|Int to_int Real
    Bool < Real Real|Bool = Real Real|Bool = Int Real|Int div Int Zero|Int mod Int Zero|Real / Real Zero|Zero 0";
const ENUMERATIONS: &str = "E +c|E +d|E red|E green|E blue|E +paint Int|E +turn E|E ite Bool E E|Int +price E
    Bool = E E|Bool distinct E E E|Bool is-red E";
const ARRAYS: &str = "M +a|M +b|M store M Int Int|M ite Bool M M|M select H Int|M const Int|H +heap|H store H Int M
    Int select M Int|Int select M Int|Int +sum M|Bool = M M|Bool = M M|Bool = H H";
const FINITE_ARRAYS: &str = "F +set|F store F E Bool|F const Bool|T +t|T +t2|T store T Bool Bool|T const Bool|W +big
    W store W T U|W const U|Q +shade|Q const E|Q store Q Int E|Bool select F E|Bool select T Bool|U select W T
    E select Q Int|Int +count F|Bool = F F|Bool distinct T T T|Bool = W W|Bool = Q Q";

struct Generator {
    dice: Dice,
    signatures: Vec<Vec<&'static str>>,
    /// Terms come back often, so that arguments meet.
    known: Vec<(&'static str, String)>,
}

impl Generator {
    fn new(seed: u64, theories: &[&'static str]) -> Self {
        let lines = theories.iter().flat_map(|text| text.split(['|', '\n']));
        Self {
            dice: Dice::new(seed),
            signatures: lines.map(|line| line.split_whitespace().collect()).collect(),
            known: Vec::new(),
        }
    }

    fn names(&self) -> impl Iterator<Item = (&'static str, &Vec<&'static str>)> {
        self.signatures
            .iter()
            .filter_map(|line| Some((line[1].strip_prefix('+').filter(|name| !name.is_empty())?, line)))
    }

    fn header(&self) -> String {
        let mut names = Vec::from_iter(self.names());
        names.dedup_by_key(|entry| entry.0);
        let declare =
            |(name, line): (&str, &Vec<&str>)| format!("(declare-fun {name} ({}) {})", line[2..].join(" "), line[0]);
        format!("{SORTS}\n{}\n", String::from_iter(names.into_iter().map(declare)))
    }

    fn term(&mut self, sort: &'static str, depth: usize) -> String {
        let known = Vec::from_iter(self.known.iter().filter(|entry| entry.0 == sort));
        if !known.is_empty() && sort != "Bool" && self.dice.one_in(3) {
            return self.dice.pick(&known).1.clone();
        }
        let is_leaf = depth == 0 || sort == "Zero" || self.dice.one_in(8);
        let lines =
            Vec::from_iter(self.signatures.iter().filter(|line| line[0] == sort && (line.len() == 2) == is_leaf));
        let line = self.dice.pick(&lines).clone();
        let head = match line[1] {
            "const" => format!("(as const {sort})"),
            "+" => "+".into(),
            name => name.trim_start_matches('+').into(),
        };
        let args = Vec::from_iter(line[2..].iter().map(|sort| self.term(sort, depth - 1)));
        let text = if is_leaf { head } else { format!("({head} {})", args.join(" ")) };
        self.known.push((sort, text.clone()));
        text
    }

    fn formulas(&mut self, count: usize) -> Vec<String> {
        let mut formula = |_| match self.dice.below(4) {
            0 => format!("(<= 0 {} 1)", self.term("Int", 1)),
            1 => format!("(not {})", self.term("Bool", 2)),
            depth => self.term("Bool", depth),
        };
        (0..count).map(&mut formula).collect()
    }
}

fn asserted<'a>(formulas: impl IntoIterator<Item = &'a String>) -> String {
    formulas.into_iter().map(|formula| format!("(assert {formula})\n")).collect()
}

fn labelled(formulas: &[String]) -> String {
    formulas.iter().enumerate().map(|(index, formula)| format!("(assert (! {formula} :named n{index}))\n")).collect()
}

fn tuning(seed: u64) -> Tuning {
    if seed.is_multiple_of(2) { Tuning::default() } else { Tuning::shuffled(seed) }
}

/// One session goes through scopes, and has to agree with a certified answer from scratch at each.
fn judge_scopes(count: u64, theories: &[&'static str]) {
    let mut tally = [0; 2];
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, theories);
        let (header, mut scopes) = (generator.header(), Vec::new());
        let (mut script, mut expected) = (header.clone(), String::new());
        for _ in 0..5 {
            scopes.push(generator.formulas(5));
            let is_sat = certified(&(header.clone() + &asserted(scopes.iter().flatten())), &tuning(seed));
            script += &format!("(push 1) {} (check-sat)", asserted(scopes.last().unwrap()));
            expected += if is_sat { "sat\n" } else { "unsat\n" };
            tally[usize::from(is_sat)] += 1;
            if !is_sat || generator.dice.one_in(4) {
                scopes.pop();
                script += "(pop 1)";
            }
        }
        assert_eq!(run(&script, &tuning(seed)), expected, "{script}");
    }
    assert!(tally[0].min(tally[1]) > count / 2, "{tally:?}");
}

#[test]
fn functions_over_int_and_real() {
    judge_scopes(60, &[FUNCTIONS, REALS]);
}

#[test]
fn enumerations() {
    judge_scopes(40, &[FUNCTIONS, ENUMERATIONS, ENUMERATIONS_AGAIN]);
}

/// Makes equalities of enumerations as likely as the others together.
const ENUMERATIONS_AGAIN: &str = "Bool = E E|Bool = E E|Bool = E E|Bool distinct E E E|Bool distinct E E";

#[test]
fn arrays_of_numbers_and_of_arrays() {
    judge_scopes(60, &[FUNCTIONS, ARRAYS]);
}

#[test]
fn arrays_over_finite_sorts() {
    judge_scopes(60, &[FUNCTIONS, ENUMERATIONS, FINITE_ARRAYS]);
}

/// Lists of formulas that contradict each other, though no half of them does.
fn contradictions(count: u64, theories: &[&'static str], mut judge: impl FnMut(&Generator, &[String], &Tuning)) {
    let mut judged = 0;
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, theories);
        let (header, mut formulas) = (generator.header(), Vec::new());
        let is_sat = |formulas: &[String]| {
            run(&format!("{header}{} (check-sat)", asserted(formulas)), &Tuning::default()) == "sat\n"
        };
        while formulas.len() < 30 && is_sat(&formulas) {
            formulas.extend(generator.formulas(1).into_iter().filter(|formula| is_sat(std::slice::from_ref(formula))));
        }
        if !is_sat(&formulas) {
            judge(&generator, &formulas, &tuning(seed));
            judged += 1;
        }
    }
    assert!(judged > count / 2);
}

#[test]
fn cores_are_minimal() {
    contradictions(20, &[FUNCTIONS, ENUMERATIONS, ARRAYS], |generator, formulas, tuning| {
        let reply = run(&format!("{}{} (check-sat) (get-unsat-core)", generator.header(), labelled(formulas)), tuning);
        let labels = reply.strip_prefix("unsat\n(").unwrap().trim_end().trim_end_matches(')').split(' ');
        let core = Vec::from_iter(labels.map(|label| &formulas[label[1..].parse::<usize>().unwrap()]));
        for left_out in 0..=core.len() {
            let rest = core.iter().enumerate().filter(|entry| entry.0 != left_out).map(|entry| *entry.1);
            assert_eq!(certified(&(generator.header() + &asserted(rest)), tuning), left_out < core.len(), "{core:?}");
        }
    });
}

/// The items of a list.
fn items(list: &str) -> Vec<String> {
    let (mut items, mut depth) = (vec![String::new()], 0);
    for character in list[1..list.len() - 1].chars() {
        depth += i32::from(character == '(') - i32::from(character == ')');
        if character == ' ' && depth == 0 {
            items.push(String::new());
        } else {
            items.last_mut().unwrap().push(character);
        }
    }
    items
}

/// Three parts, as a sequence or as two children of a root. Returns false if there is no interpolant to judge.
fn judge_interpolants(generator: &Generator, formulas: &[String], tuning: &Tuning) -> bool {
    let part = |number: usize| (number..formulas.len()).step_by(3);
    let labels =
        [0, 1, 2].map(|number| format!("(and{})", String::from_iter(part(number).map(|index| format!(" n{index}")))));
    let is_tree = formulas.len().is_multiple_of(2);
    let request = if is_tree { format!("{} ({}) {}", labels[0], labels[1], labels[2]) } else { labels.join(" ") };
    let script = format!("{}{} (check-sat) (get-interpolants {request})", generator.header(), labelled(formulas));
    let reply = run(&script, tuning);
    if reply.contains("arrays") {
        return false;
    }
    assert!(!reply.contains("(error"), "{reply}\n{script}");
    let found = items(reply.strip_prefix("unsat\n").unwrap().trim_end());
    let children: [&[usize]; 3] = if is_tree { [&[], &[], &[0, 1]] } else { [&[], &[0], &[1]] };
    for (number, children) in children.into_iter().enumerate() {
        let denial = Vec::from_iter(found.get(number).map(|formula| format!("(not {formula})")));
        let given = part(number).map(|index| &formulas[index]).chain(children.iter().map(|&child| &found[child]));
        assert!(!certified(&(generator.header() + &asserted(given.chain(&denial))), tuning), "{found:?}\n{script}");
    }
    let has = |formula: &String, name: &str| formula.split([' ', '(', ')']).any(|word| word == name);
    for (number, formula) in found.iter().enumerate() {
        let is_below = |index: usize| index % 3 == number || (!is_tree && index % 3 < number);
        for (name, _) in generator.names().filter(|entry| has(formula, entry.0)) {
            let uses = Vec::from_iter((0..formulas.len()).filter(|&index| has(&formulas[index], name)).map(is_below));
            assert!(uses.contains(&true) && uses.contains(&false), "`{name}` in {formula}\n{script}");
        }
    }
    true
}

#[test]
fn interpolants_with_functions() {
    for theories in [[FUNCTIONS, REALS], [FUNCTIONS, ENUMERATIONS]] {
        contradictions(25, &theories, |generator, formulas, tuning| {
            assert!(judge_interpolants(generator, formulas, tuning));
        });
    }
}

#[test]
fn interpolants_with_arrays_are_right_where_there_are_any() {
    let mut given = 0;
    contradictions(25, &[FUNCTIONS, ARRAYS], |generator, formulas, tuning| {
        given += usize::from(judge_interpolants(generator, formulas, tuning));
    });
    assert!(given >= 10);
}

#[test]
fn optima_are_attained_and_cannot_be_exceeded() {
    let mut tally = [0; 2];
    for seed in seeds(60) {
        let mut generator = Generator::new(seed, &[FUNCTIONS, ARRAYS]);
        let (formulas, objective) = (generator.formulas(6), generator.term("Int", 1));
        let script = generator.header() + &asserted(&formulas);
        let reply = run(
            &format!("{script} (define-const goal Int {objective}) (maximize goal) (check-sat) (get-objectives)"),
            &tuning(seed),
        );
        let Some((_, optimum)) = reply.split_once("(goal ") else { continue };
        let optimum = optimum.lines().next().unwrap().strip_suffix(')').unwrap();
        let reaches = |relation: &str, value: &str| {
            certified(&format!("{script} (assert ({relation} {objective} {value}))"), &tuning(seed))
        };
        assert!(
            if optimum == "oo" { reaches(">", "1000000") } else { reaches("=", optimum) && !reaches(">", optimum) },
            "{script}"
        );
        tally[usize::from(optimum == "oo")] += 1;
    }
    assert!(tally[0].min(tally[1]) >= 5, "{tally:?}");
}

/// Asserts all instances of a formula over the constants of a small domain, so that they are symmetric. The check
/// breaks that symmetry, and a model or a proof has to do without.
#[test]
fn symmetry_breaking_keeps_the_answer() {
    let mut tally = [0; 2];
    for seed in seeds(40) {
        let signatures = "U X|U Y|U +k|U +op U U|U +next U|Bool +p|Bool = U U|Bool distinct U U|Bool or Bool Bool";
        let mut generator = Generator::new(seed, &[signatures]);
        let (mut script, constants) = (generator.header(), ["c0", "c1", "c2", "c3"]);
        script.extend(constants.map(|constant| format!("(declare-const {constant} U)")));
        let range = |term: &str| {
            format!("(or{})", String::from_iter(constants.map(|constant| format!(" (= {term} {constant})"))))
        };
        let mut schemas = vec![range("k"), range("(next X)"), range("(op X Y)"), "(distinct c0 c1 c2 c3)".into()];
        schemas.extend([2, 2, 3].map(|depth| generator.term("Bool", depth)));
        for (x, y) in constants.iter().flat_map(|x| constants.map(|y| (x, y))) {
            script += &asserted(&Vec::from_iter(schemas.iter().map(|schema| schema.replace('X', x).replace('Y', y))));
        }
        // A fact about one constant spoils the symmetry, and that has to be noticed.
        script += if seed % 4 == 0 { "(assert (= k c3))" } else { "" };
        let is_sat = certified(&script, &tuning(seed));
        assert_eq!(
            run(&format!("{script} (check-sat)"), &tuning(seed)),
            if is_sat { "sat\n" } else { "unsat\n" },
            "{script}"
        );
        tally[usize::from(is_sat)] += 1;
    }
    assert!(tally[0].min(tally[1]) >= 4, "{tally:?}");
}
