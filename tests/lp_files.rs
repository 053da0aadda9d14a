//! MPS and CPLEX LP text: the habits of the tools that write it, files as people save them, and bad input.

use gainfree::lp::{Outcome, Program};
use quickcheck::Gen;

fn optimum(text: &str) -> String {
    let program: Program = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
    let outcome = program.solve().unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(program.verify(&outcome), Ok(()));
    let Outcome::Optimal { objective, .. } = outcome else { panic!("{outcome:?}\n{text}") };
    objective.to_string()
}

fn fault(text: &str) -> String {
    text.parse::<Program>().unwrap_err().to_string()
}

/// One program, with a range, an integer, a binary, a free and a negative column, in the style of each tool.
const STYLES: [(&str, &str); 6] = [
    (
        r"\ HiGHS splits a range, and leaves an empty section of semi-continuous columns.
min
 obj: +2.5 x +1 n -4 b -1 u +1 f  +7
st
 d: +1 x -1 b >= +2
 rlo: -2 x +1 n >= +1
 rup: -2 x +1 n <= +9
 e: +1 f = -3
bounds
 b <= 1
 f free
 -inf <= u <= -1
bin
 b
gen
 n
semi
end
",
        "15",
    ),
    (
        r"\* GLPK gives a range a column of its own. *\

Minimize
 cost: + 2.5 x(1) + n - 4 b - u + f

Subject To
 d(1): + x(1) - b >= 2
 r: - 2 x(1) + n
 - ~r_2 = 1
 e: + f = -3

Bounds
 0 <= ~r_2 <= 8
 f free
 0 <= b <= 1
 -Inf <= u <= -1

Generals
 n
 b

End
",
        "8",
    ),
    (
        r"\* PuLP indents nothing but bounds, so a column may look like a keyword. *\
Maximize
OBJ: 4 bin - f - 2.5 x(1,2) - end + u
Subject To
_C1: - 2 x(1,2) + end >= 1
_C2: f = -3
d: - bin + x(1,2) >= 2
Bounds
 f free
 0 <= end
 -inf <= u <= -1
Generals
end
Binaries
bin
End
",
        "-8",
    ),
    (
        "* HiGHS negates the objective's constant.
NAME        plan
ROWS
 N  cost
 G  d
 L  r
 E  e
COLUMNS
    x         cost      2.5
    x         d         1
    x         r         -2
    MARK0000  'MARKER'                 'INTORG'
    n         cost      1
    n         r         1
    b         cost      -4
    b         d         -1
    MARK0001  'MARKER'                 'INTEND'
    f         cost      1
    f         e         1
    u         cost      -1
RHS
    RHS_V     cost      -7
    RHS_V     d         2
    RHS_V     r         9
    RHS_V     e         -3
RANGES
    RANGE     r         8
BOUNDS
 LI BOUND     n         0
 BV BOUND     b
 FR BOUND     f
 MI BOUND     u
 UP BOUND     u         -1
ENDATA
",
        "15",
    ),
    (
        "* GLPK does not negate it, and is known by the next line.
* Format:     Free MPS
NAME
ROWS
 N R0000000
 G d[1]
 E r
 E e
COLUMNS
 x[1] R0000000 2.5 d[1] 1
 x[1] r -2
 M0000001 'MARKER' 'INTORG'
 n R0000000 1 r 1
 b R0000000 -4 d[1] -1
 M0000002 'MARKER' 'INTEND'
 f R0000000 1 e 1
 u R0000000 -1
 unused d[1] 0 $ empty column
RHS
 RHS1 R0000000 7 d[1] 2
 RHS1 r 1 e -3
RANGES
 RNG1 r 8
BOUNDS
 PL BND1 n
 UP BND1 b 1
 FR BND1 f
 MI BND1 u
 UP BND1 u -1
ENDATA
",
        "15",
    ),
    (
        "*SENSE:Maximize
NAME          PuLP
ROWS
 N  OBJ
 G  d
 G  _C1
 E  _C2
COLUMNS
    MARK      'MARKER'                 'INTORG'
    b         d         -1.000000000000e+00
    b         OBJ        4.000000000000e+00
    n         _C1        1.000000000000e+00
    n         OBJ       -1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    f         _C2        1.000000000000e+00
    f         OBJ       -1.000000000000e+00
    a_long_name(1,2)  d          1.000000000000e+00
    a_long_name(1,2)  _C1       -2.000000000000e+00
    a_long_name(1,2)  OBJ       -2.500000000000e+00
    u         OBJ        1.000000000000e+00
RHS
    RHS       d          2.000000000000e+00
    RHS       _C1        1.000000000000e+00
    RHS       _C2       -3.000000000000e+00
BOUNDS
 BV BND       b
 FR BND       f
 LO BND       n          0.000000000000e+00
 MI BND       u
 UP BND       u         -1.000000000000e+00
ENDATA
",
        "-8",
    ),
];

#[test]
fn each_style_is_read_however_it_was_saved() {
    for (text, expected) in STYLES {
        let comment: &[u8] = if text.starts_with('*') { b"* caf\xe9\n" } else { b"\\ caf\xe9\n" };
        let saved: [Vec<u8>; 9] = [
            text.into(),
            format!("\u{feff}{text}").into(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \t\n\n").into(),
            text.trim_end().into(),
            [comment, text.as_bytes()].concat(),
        ];
        for bytes in saved {
            assert_eq!(optimum(&gainfree::decode(bytes).unwrap()), expected, "{text}");
        }
    }
}

#[test]
fn fixed_mps_may_have_blanks_in_names_and_leave_names_out() {
    let text = "NAME
OBJSENSE
    MAX
ROWS
 N  NET GAIN
 G  ROW 1
COLUMNS
    COL 1     NET GAIN          -0.1
              ROW 1                3
RHS
              ROW 1                1
ENDATA";
    assert_eq!(optimum(text), "-1/30");
    assert!(text.parse::<Program>().unwrap().column_names().eq(["COL 1"]));
}

#[test]
fn a_range_extends_each_type_of_row_its_own_way() {
    for (kind, range, least, greatest) in [("G", -2, 5, 7), ("L", 2, 3, 5), ("E", 2, 5, 7), ("E", -2, 3, 5)] {
        let rest = format!("ROWS\n N c\n {kind} r\nCOLUMNS\n x c 1 r 1\nRHS\n r 5\nRANGES\n r {range}\nENDATA");
        assert_eq!(optimum(&rest), least.to_string());
        assert_eq!(optimum(&format!("OBJSENSE MAX\n{rest}")), greatest.to_string());
    }
}

#[test]
fn the_column_that_pulp_puts_in_empty_rows_is_no_obstacle() {
    let rows = "_dummy: __dummy = 0\n_C1: __dummy <= 3\n_C2: __dummy <= 4\n_C3: x + y >= 2";
    assert_eq!(optimum(&format!("Minimize\nOBJ: x + 2 y\nSubject To\n{rows}\nEnd\n")), "2");
}

#[test]
fn decimals_stay_exact() {
    assert_eq!(optimum("min 0.1x + .2 y  st a: x >= 1  b: 1e1 y >= 10.  end"), "3/10");
    assert_eq!(optimum("min x  st a: x >= 9007199254740993  bounds x <= 1e+30  end"), "9007199254740993");
}

/// The status of a program, or its optimum. In the text, `|` ends a line.
fn result(text: &str) -> String {
    let text = text.replace('|', "\n");
    match text.parse::<Program>().unwrap_or_else(|error| panic!("{error}\n{text}")).solve().unwrap() {
        Outcome::Optimal { objective, .. } => objective.to_string(),
        Outcome::Unbounded { .. } => "unbounded".into(),
        _ => "infeasible".into(),
    }
}

#[test]
fn a_row_of_constants_ends_with_its_line() {
    for (rows, expected) in [
        ("0 <= 1| x <= 6", "6"),
        ("a: 0 >= -2|   - x >= -6", "6"),
        ("0 = 0| 2 x <= 6", "3"),
        ("x <= 6| a: 0 <= 0", "6"),
        ("x <= 6| 0 >= -inf", "6"),
        ("x <= 6| a: 2 <= 1", "infeasible"),
        ("a: 0 <= 0|bounds| x <= 6", "6"),
        ("a: 7 >= x + 1|bounds| x free", "6"),
        ("a: 1 <= 2 x|   - 1 <= 5", "3"),
        ("a: 0 <= 1 + 2| + x <= 6", "6"),
        ("a: 0 <= 3 - 1 + 2|   x <= 6", "6"),
        ("a: 2 <= 3 - 2|   x <= 6", "infeasible"),
        ("a: 0 <= 1 + 2|   - x| x <= 6", "3"),
        ("a: 0 <= 4|   - 2 x", "2"),
        ("a: 0 <= 1 + 2 +|   x <= 6", "3"),
    ] {
        assert_eq!(result(&format!("max x|st| {rows}|end")), expected, "{rows}");
    }
}

#[test]
fn a_column_may_have_the_name_of_a_keyword() {
    for name in ["st", "bounds", "gen", "int", "bin", "semi", "sos", "end", "subject", "lazy", "free", "inf", ";a"] {
        for text in [
            "max| @|st| a: @ <= 7|end",
            "max| @|bounds| @ <= 7|end",
            "Maximize|@|Subject To|@ <= 7|End",
            "Maximize|@ - y|Subject To|@ - y <= 7|End",
            "Maximize|y|Subject To|@ - y >= 0|@ <= 7|Generals|@|y|End",
            "max 7 @ st a: @ <= 1 end",
        ] {
            assert_eq!(result(&text.replace('@', name)), "7", "{name} in {text}");
        }
    }
}

#[test]
fn two_columns_may_spell_a_heading() {
    for (first, second) in [("general", "constraints"), ("lazy", "constraints"), ("user", "cuts"), ("subject", "to")] {
        let start = format!("max {first} + {second} + x|st| a: x <= 1");
        for list in ["| A| B| x", "| A B x", "|x|A|B", "| x A B", " x A B"] {
            let list = list.replace('A', first).replace('B', second);
            let text = format!("{start}|bounds| {first} <= 2| {second} <= 4|Generals{list}|End");
            assert_eq!(result(&text), "7", "{text}");
        }
    }
    for list in ["General| constraints", "General|constraints|x", "General constraints", "Gen| lazy| constraints"] {
        let text = format!("max constraints|st| a: 2 constraints <= 3|{list}|End").replace('|', "\n");
        let refusal = text.parse::<Program>().unwrap().solve().unwrap_err().to_string();
        assert!(refusal.starts_with("integer columns need"), "{text}");
    }
    assert_eq!(result("max| semi - continuous|st| a: semi <= 7|end"), "7");
    assert_eq!(result("max| x|Subject|To| a: x <= 7|end"), "7");
}

#[test]
fn an_mps_line_that_starts_like_a_comment_is_data_if_it_is_valid() {
    for (lines, expected) in [
        ("COLUMNS| x c -1 r 1| @ c -3 r 1|RHS| b r 2", "-6"),
        ("COLUMNS| @ c -3 r 1 $ note|RHS| b r 2|BOUNDS| UP b @ 1 $ note", "-3"),
        ("COLUMNS| x c -1 r 1|RHS| @ r 2|BOUNDS| LO @ x 1", "-2"),
        ("COLUMNS| x c 1 r 1|RHS| b r 5|RANGES| @ r 2", "3"),
        ("COLUMNS| @ 'MARKER' 'INTORG'| x c -1 r 1|RHS| b r 5", "-1"),
        (" L @|COLUMNS| x c -1 @ 1|RHS| @ 2", "-2"),
        (
            " L s 1|COLUMNS|    @         c                   -1   s 1                  1|RHS|    @         s 1                  2",
            "-2",
        ),
        (" @ L s|COLUMNS| @| @ r is 1| @ y c -9| @ s 1| x c -1 r 1|* c -9|RHS| @ b r 9| b r 2", "-2"),
    ] {
        for name in ["*", "$"] {
            let text = format!("ROWS| N  c| L  r|{lines}|ENDATA").replace('@', name).replace("L s 1", "L  s 1");
            assert_eq!(result(&text), expected, "{text}");
        }
    }
}

#[test]
fn of_two_mps_bounds_the_last_counts_but_a_binary_keeps_the_others() {
    for (cost, bounds, expected) in [
        (-1, "UP b x 3| UP b x 2", "-2"),
        (-1, "UP b x 3| FR b x", "unbounded"),
        (-1, "UP b x 3| BV b x", "-3"),
        (-1, "BV b x| UP b x 3", "-3"),
        (-1, "LO b x -2| BV b x", "-1"),
        (1, "LO b x -2| BV b x", "-2"),
    ] {
        assert_eq!(result(&format!("ROWS| N c|COLUMNS| x c {cost}|BOUNDS| {bounds}|ENDATA")), expected, "{bounds}");
    }
}

#[test]
fn a_bound_or_range_from_1e20_on_is_infinite() {
    for (size, expected) in [("1e20", "unbounded"), ("2.5E+31", "unbounded"), ("9e19", "90000000000000000000")] {
        let mps = |kind, rest| format!("OBJSENSE MAX|ROWS| N c| {kind} r|COLUMNS| x c 1 r 1|{rest} {size}|ENDATA");
        for text in [
            format!("max x st a: x <= {size} end"),
            format!("max -x st bounds x >= -{size} end"),
            mps("L", "RHS| r"),
            mps("G", "RANGES| r"),
            mps("E", "RANGES| r"),
            mps("G", "BOUNDS| UP b x"),
        ] {
            assert_eq!(result(&text), expected, "{text}");
        }
    }
    assert_eq!(result("min x st a: x >= 1e20 end"), "100000000000000000000");
}

#[test]
fn a_binary_column_keeps_the_bounds_that_the_file_states() {
    for (goal, bound, expected) in [("max", "x <= 3", "3"), ("max", "x >= -2", "1"), ("min", "x >= -2", "-2")] {
        assert_eq!(result(&format!("{goal} x st bounds {bound} binaries x end")), expected);
    }
}

#[test]
fn lazy_constraints_are_rows() {
    assert_eq!(result("max x|st| a: x <= 8|Lazy Constraints| b: x <= 6|end"), "6");
    assert_eq!(result("ROWS| N c|LAZYCONS| G r|COLUMNS| x c 1 r 1|RHS| r 6|ENDATA"), "6");
}

#[test]
fn mps_names_may_look_like_numbers_comments_and_sections() {
    let columns = "ROWS| N c|COLUMNS| 7 c -2| 1 c 1|BOUNDS";
    assert_eq!(result(&format!("{columns}| BV           7                    1|ENDATA")), "-2");
    assert_eq!(result(&format!("{columns}| BV 7 1|ENDATA")), "unbounded");
    assert_eq!(result("ROWS| N c $cost| G $r|COLUMNS| x c 1D1 $r 2 $two|RHS $sides| $r .6d+1|ENDATA"), "30");
    assert_eq!(result("OBJNAME| RHS|ROWS|N RHS|G BOUNDS|COLUMNS|x RHS 1 BOUNDS 1|RHS|BOUNDS 6|ENDATA"), "6");
}

#[test]
fn every_cut_is_named_as_a_truncation() {
    for (text, _) in STYLES {
        let first_keyword_end = text.find("\nROWS").or(text.find("bj:")).or(text.find("\n cost"));
        for end in first_keyword_end.or(text.find("\nOBJ")).unwrap()..text.trim_end().len() {
            // A cut just after a column `end` leaves a file that ends as it should.
            if !text[..end].trim_end().ends_with("end") {
                let fault = fault(&text[..end]);
                assert!(fault.ends_with("it may be truncated"), "{fault}\n{}", &text[..end]);
            }
        }
    }
}

#[test]
fn bad_input_is_refused_with_its_position() {
    let mps = |lines: &str| format!("ROWS\n N c\n G r\nCOLUMNS\n{lines}\nENDATA\n");
    let lp = |lines: &str| format!("min x\nst\n{lines}\nend\n");
    let exponent = "an exponent must lie between -1000 and 1000 (limit)";
    let cases = [
        (String::new(), "1:1", "the input is empty"),
        ("\u{1b}[32mmin x end".into(), "1:1", "the input has the colour codes"),
        ("(check-sat)".into(), "1:1", "expected an MPS file"),
        (lp("x >= 1e999999999"), "3:6", exponent),
        (lp("1e-99999999999999999999 x >= 1"), "3:1", exponent),
        (mps(" x r 1/1E1001"), "5:6", exponent),
        (lp(&format!("x >= {}", "9".repeat(100_001))), "3:6", "a numeral may have at most 100000 digits"),
        (lp("x >= 1,5"), "3:7", "expected the end of the row"),
        (lp("x >= 2 y"), "3:8", "expected the end of the row"),
        (lp("x + [ y^2 ] >= 1"), "3:5", "a quadratic term"),
        (lp("x >= inf"), "3:6", "no value satisfies"),
        (lp("1 <= x >= 2"), "3:8", "a range needs"),
        (lp("a: x >= 1\na: x >= 2"), "4:1", "there is already a row a"),
        (lp("semi-continuous\n x"), "4:2", "semi-continuous columns"),
        (lp("User Cuts\n x >= 1"), "4:2", "user cuts are not part"),
        (lp("General Constraints\n g: x = ABS ( y )"), "4:2", "general constraints are not part"),
        (lp("a: y = 1 -> x >= 1"), "3:10", "an indicator"),
        (lp("1 <= x\n- y <= 2"), "4:1", "this line may continue the row above"),
        (lp("bin + y >= 1\ngen\nbin\ny"), "5:1", "`bin` may be a heading or the column"),
        (lp("y >= 1\ngen x, y"), "4:5", "there is no column `x,`"),
        (mps(" x r 1D1001"), "5:6", exponent),
        (mps(" x r NaN"), "5:6", "expected a number, found `NaN`"),
        (mps(" x s 1"), "5:4", "ROWS has no row s"),
        (mps(" x r 1 r 2"), "5:8", "column x already has an entry in row r"),
        (mps(" x r 1\n y r 1\n x c 1"), "7:2", "the entries of column x must stand together"),
        (mps(" x r 1\nRHS\n a r 1\n b r 2"), "8:2", "b starts a second set"),
        (mps(" x r 1\nBOUNDS\n UP B y 1"), "7:7", "COLUMNS has no column y"),
        (mps(" x r 1\nQUADOBJ\n x x 1"), "6:1", "the section QUADOBJ is not part"),
    ];
    for (text, position, start) in cases {
        let fault = fault(&text);
        assert!(fault.starts_with(&format!("{position}: {start}")), "{fault}");
    }
}

#[test]
fn shuffled_words_are_refused_or_certified() {
    let words: Vec<&str> = STYLES.iter().flat_map(|style| style.0.split_inclusive([' ', '\n'])).collect();
    let (mut certified, mut refused) = (0, 0);
    for seed in 0..20_000 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let mut text: Vec<&str> = random.choose(&STYLES).unwrap().0.split_inclusive([' ', '\n']).collect();
        let places: Vec<usize> = (0..text.len()).collect();
        for _ in 0..=seed % 3 {
            let choices = [*random.choose(&words).unwrap(), "", "\n", "\u{e9}", "-", "1e30 ", "$ "];
            text[*random.choose(&places).unwrap()] = random.choose(&choices).unwrap();
        }
        match text.concat().parse::<Program>() {
            Ok(program) => {
                if let Ok(outcome) = program.solve() {
                    assert_eq!(program.verify(&outcome), Ok(()), "seed {seed}");
                    certified += 1;
                }
            }
            Err(_) => refused += 1,
        }
    }
    assert!(certified > 1000 && refused > 1000, "{certified} certified, {refused} refused");
}

#[test]
fn a_name_that_looks_like_arithmetic_is_refused_unless_a_bound_declares_it() {
    let lp =
        |row: &str, bounds: &str| format!("max x\nst\n c: {row} <= 1\n d: y + z + v(1) <= 4\nbounds\n {bounds}\nend\n");
    for (row, name, cause) in [
        ("x - y/2", "y/2", "arithmetic on the column y"),
        ("x - y/z", "y/z", "arithmetic on the column y"),
        ("x - v(1)/2.5", "v(1)/2.5", "arithmetic on the column v(1)"),
        ("x - 2 (y + 1)", "(y", "arithmetic on the column y"),
        ("x - 2*(y)", "(y)", "arithmetic on the column y"),
        ("x - (v(1) + z)/2", "(v(1)", "arithmetic on the column v(1)"),
        ("x - 2(a + b)", "(a", "the start of a sum in parentheses"),
        ("x - abs(y)", "abs(y)", "arithmetic on the column y"),
        ("x - max(y,z)", "max(y,z)", "arithmetic on the column y"),
        ("x - y;", "y;", "arithmetic on the column y"),
    ] {
        let fault = fault(&lp(row, "y <= 9"));
        assert!(
            fault.starts_with("3:")
                && fault.contains(&format!("`{name}` is one name in this format, but looks like {cause}")),
            "{fault}"
        );
    }
    assert!(fault(&lp("x", "y/2 <= 1")).starts_with("6:2: `y/2` is one name"));
    for (row, bounds) in [("x + y/2", "y/2 >= 0"), ("x + y(2) + y(z) + km/h + a/2 + v(y,z)", "y <= 9")] {
        assert_eq!(optimum(&lp(row, bounds)), "1");
    }
}

#[test]
fn a_star_may_follow_a_factor_and_a_colon_a_heading() {
    assert_eq!(optimum("Maximize\n 2*x + 3 * y\nSubject To\n 1*x - y <= 1\n d: 0.5* y <= 2\nEnd"), "22");
    for rows in ["Subject To:", "subject to :", "Such That:", "st:", "s.t.:"] {
        assert_eq!(optimum(&format!("Minimize:\n obj: x + 1\n{rows}\n c: x <= 2\nBounds:\n x >= -4\nEnd\n")), "-3");
    }
    assert_eq!(optimum("min\n st: x\nst\n bounds:\n  x >= -4\n end: x <= 1\nend"), "0");
    assert!(fault("min x*2\nst\n x >= 1\nend").starts_with("1:6: `*` may only stand between a number and a name"));
    assert!(fault("min x / 2\nst\n x >= 1\nend").starts_with("1:7: the format has no division"));
}

#[test]
fn a_ctrl_z_ends_the_input_and_other_formats_are_named() {
    for (text, expected) in STYLES {
        for end in ["\u{1a}", "\u{1a}\r\n", "\n\u{1a}\u{1a}\0\0"] {
            assert_eq!(optimum(&format!("{text}{end}")), expected);
        }
    }
    for bytes in [&b"{}\x1a\n"[..], b"\xff\xfe{\0}\0\x1a\0", b"\xff\xfe{\0}\0\x1a"] {
        assert_eq!(gainfree::decode(bytes.to_vec()).unwrap(), "{}");
    }
    for text in ["max: 3x + 2y;\nc1: x - y <= 4;\n", "/* plan */\nmin: x;\nx >= 1;\nint x;"] {
        assert!(fault(text).starts_with("1:1: this looks like the LP format of lp_solve"), "{text}");
    }
}
