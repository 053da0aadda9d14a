//! The calls of a host, and a generator of sequences in which many are mistakes.
//!
//! Literals, variables and names come from small pools, so that a call often meets what another has left.

use crate::random::Dice;

#[derive(Clone, Debug)]
pub enum Clause {
    /// The latest conflict, however old it is, with these literals added.
    Conflict(Vec<i32>),
    Any(Vec<i32>),
}

/// What the host answers when it is asked for a fresh literal.
#[derive(Clone, Copy, Debug)]
pub enum Fresh {
    Unused,
    /// Always this number, which may be no literal, or one in use.
    Always(i32),
}

#[derive(Clone, Debug)]
pub enum Call {
    Declare {
        name: &'static str,
        int: bool,
    },
    NewVar {
        int: bool,
    },
    FindVar(&'static str),
    VarName(u32),
    /// `sum(factor * variable) <= bound`
    Register {
        lit: i32,
        terms: Vec<(u32, i64)>,
        bound: i64,
        both: bool,
    },
    RegisterText {
        lit: i32,
        text: String,
        both: bool,
    },
    ReadScript(String),
    Assign(i32),
    OpenLevel,
    Level,
    Backtrack(usize),
    Push,
    Pop,
    Check,
    FinalCheck,
    Split(Fresh),
    Lemmas(Clause, usize, Fresh),
    /// A 0 ends each case, and another each choice.
    Choices(Vec<i32>, Fresh),
    AddOpposites,
    NextPropagation,
    Explain(i32),
    SuggestPhase(i32),
    Certify(Clause),
    Minimize(Clause),
    ConflictText(Clause),
    LitText(i32),
    Value(u32),
    ModelText(Vec<i32>),
    Evaluate(String, Vec<i32>),
    Interrupt,
}

const NAMES: [&str; 7] = ["a", "b", "c", "d", "", "a|", "+"];

fn lit(dice: &mut Dice) -> i32 {
    if dice.one_in(40) {
        return dice.pick(&[0, i32::MIN, (1 << 28) + 1, 100, -101]);
    }
    (1 + dice.below(12) as i32) * dice.pick(&[1, 1, -1])
}

fn var(dice: &mut Dice) -> u32 {
    dice.pick(&[0, 0, 1, 1, 2, 2, 3, 4, 7])
}

fn lits(dice: &mut Dice, most: usize) -> Vec<i32> {
    (0..dice.below(most + 1)).map(|_| lit(dice)).collect()
}

fn clause(dice: &mut Dice) -> Clause {
    if dice.one_in(3) { Clause::Any(lits(dice, 8)) } else { Clause::Conflict(lits(dice, 1)) }
}

fn fresh(dice: &mut Dice) -> Fresh {
    if dice.one_in(3) { Fresh::Always(lit(dice)) } else { Fresh::Unused }
}

fn atom(dice: &mut Dice) -> String {
    let [left, right] = [(); 2].map(|()| format!("(* {} {})", dice.pick(&[1, 1, 2, 3, -5]), dice.pick(&NAMES[..4])));
    let text = format!("({} {left} (+ {right} {}))", dice.pick(&["<=", "<", ">=", "="]), dice.below(7) as i64 - 3);
    match dice.below(14) {
        0 => text[..dice.below(text.len())].into(),
        1 => format!("(and (! {text} :named d) {})", dice.pick(&["(< (* a b) 0)", "(< (mod a 2) 1)", "(< a 2)", "e"])),
        2 => format!("(not {text})"),
        _ => text,
    }
}

fn script(dice: &mut Dice) -> String {
    let declarations = NAMES[..4].iter().map(|name| format!("(declare-const {name} Int)"));
    let assertions = (0..3).map(|_| format!("(assert (or {} {}))", atom(dice), atom(dice)));
    declarations.chain(assertions).collect()
}

fn call(dice: &mut Dice) -> Call {
    let flag = dice.one_in(2);
    match dice.below(64) {
        0 | 1 => Call::Declare { name: dice.pick(&NAMES), int: flag },
        2 => Call::NewVar { int: flag },
        3 if flag => Call::FindVar(dice.pick(&NAMES)),
        3 => Call::VarName(var(dice)),
        4..=8 => {
            let terms = (0..dice.below(4)).map(|_| (var(dice), dice.pick(&[1, -1, 1, -1, 2, -3, 0]))).collect();
            Call::Register { lit: lit(dice), terms, bound: dice.below(7) as i64 - 3, both: flag }
        }
        9..=15 => Call::RegisterText { lit: lit(dice), text: atom(dice), both: flag },
        16 if flag => Call::ReadScript(script(dice)),
        16 => Call::Interrupt,
        17..=27 => Call::Assign(lit(dice)),
        28..=32 => Call::OpenLevel,
        33 => Call::Level,
        34..=36 => Call::Backtrack(dice.pick(&[0, 0, 1, 2, 3, 5, usize::MAX])),
        37 => Call::Push,
        38 => Call::Pop,
        39..=43 => Call::Check,
        44 => Call::FinalCheck,
        45..=47 => Call::Split(fresh(dice)),
        48 if flag => {
            Call::Choices((0..3).flat_map(|_| [lit(dice), 0, lit(dice), lit(dice), 0, 0]).collect(), fresh(dice))
        }
        48 | 49 => Call::Lemmas(clause(dice), dice.pick(&[0, 0, 1, usize::MAX]), fresh(dice)),
        50 => Call::AddOpposites,
        51 | 52 => Call::NextPropagation,
        53..=55 => Call::Explain(lit(dice)),
        56 => Call::SuggestPhase(lit(dice)),
        57 => Call::Certify(clause(dice)),
        58 => Call::Minimize(clause(dice)),
        59 => Call::ConflictText(clause(dice)),
        60 => Call::LitText(lit(dice)),
        61 => Call::Value(var(dice)),
        62 => Call::ModelText(lits(dice, 4)),
        _ => Call::Evaluate(atom(dice), lits(dice, 2)),
    }
}

/// A cycle through many levels, each of whose rows has a rival, put to the theory until it makes lemmas.
fn long_conflict(dice: &mut Dice) -> Vec<Call> {
    let mut calls = vec![Call::NewVar { int: false }; 16];
    for step in 0..16 {
        let (lit, terms) = (step as i32 + 1, vec![(step, 1), ((step + 1) % 16, -1)]);
        calls.push(Call::Register { lit: lit + 20, terms: terms.clone(), bound: -2, both: false });
        calls.extend((step % 2 == 0).then_some(Call::OpenLevel));
        calls.extend([Call::Register { lit, terms, bound: -1, both: false }, Call::Assign(lit)]);
    }
    calls.push(Call::Check);
    calls.extend((0..150).map(|_| Call::Lemmas(Clause::Conflict(Vec::new()), 0, fresh(dice))));
    calls
}

pub fn sequence(dice: &mut Dice) -> Vec<Call> {
    let mut calls = if dice.one_in(20) { long_conflict(dice) } else { Vec::new() };
    calls.extend(NAMES[..3].iter().map(|name| Call::Declare { name, int: !dice.one_in(4) }));
    calls.extend((0..120).map(|_| call(dice)));
    calls
}

/// What a host remembers from call to call.
#[derive(Default)]
pub struct Memory {
    pub conflict: Vec<i32>,
    fresh: i32,
}

impl Memory {
    pub fn clause(&self, clause: &Clause) -> Vec<i32> {
        match clause {
            Clause::Conflict(more) => [&self.conflict[..], more].concat(),
            Clause::Any(lits) => lits.clone(),
        }
    }

    /// The unused literals start at one that the other calls have now and then.
    pub fn fresh(&mut self, fresh: Fresh) -> i32 {
        let Fresh::Always(number) = fresh else {
            self.fresh += 1;
            return 99 + self.fresh;
        };
        number
    }
}

/// The results of a call as text, or the status of its refusal.
pub type Reply = Result<String, i32>;

pub trait Interface: Default {
    fn call(&mut self, call: &Call) -> Reply;
}
