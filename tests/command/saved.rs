//! Files as people save them.

use crate::{Run, gainfree, on_file};

const SCRIPT: &str = "; Größe\n(declare-const |größe| Int)\n(push)\n(assert (= |größe| -8))\n(assert w)\n\
                      (check-sat)\n(get-value ((+ |größe| ; mehr\n 1)))\n";
const LP: &str = "\\ Größe\nMinimize\n cost: 3 x\nSubject To\n need: x >= 2\nEnd\n";
const MPS: &str = "* Größe\nNAME plan\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 1\nRHS\n rhs need 2\nENDATA\n";

fn forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut forms: Vec<Vec<u8>> = vec![
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
        text.chars().map(|c| c as u8).collect(),
    ];
    for text in [text, &marked] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        forms.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
        forms.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
    }
    forms
}

#[test]
fn a_script_means_the_same_in_every_form() {
    let replies = |name: &str| format!("(error \"{name}:5:9: unknown symbol `w`\")\nsat\n(((+ |größe| 1) (- 7)))\n");
    for form in forms(SCRIPT) {
        assert_eq!(on_file(&[], "form.smt2", &form), Run::quiet(1, &replies("form.smt2")), "{form:?}");
        assert_eq!(gainfree(&[], &form), Run::quiet(1, &replies("<stdin>")), "{form:?}");
    }
    assert_eq!(on_file(&[], "form.smt2", SCRIPT.replace('\n', "\r")).out, replies("form.smt2"));
}

#[test]
fn a_linear_program_means_the_same_in_every_form() {
    for (name, text) in [("form.lp", LP), ("form.mps", MPS)] {
        let clean = on_file(&["lp", "--format", "json"], name, text);
        assert!(clean.out.contains("\"objective\": \"6\""), "{clean:?}");
        for form in forms(text) {
            assert_eq!(on_file(&["lp", "--format", "json"], name, &form), clean, "{form:?}");
        }
    }
}

#[test]
fn an_unreadable_file_gets_one_message_with_the_cause() {
    let cases: [(&[u8], &str); 10] = [
        (b"\x1f\x8b\x08\0\0\0", "compressed with gzip"),
        (b"BZh91AY&SY", "compressed with bzip2"),
        (b"\xfd7zXZ\0\0", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd\x04", "compressed with zstd"),
        (b"PK\x03\x04\x14\0", "compressed with zip"),
        (b"\xff\xfe(\0e\0x", "cut off"),
        (b"\x1b[1m(set-logic ALL)", "colour codes"),
        (b"(declare-const x In", "truncated"),
        (b"(assert (and true\n(check-sat)\n(exit)\n", "a `)` is missing"),
        (b"(benchmark old\n:source { 1) a 6\" pipe }\n:extrafuns ((x Int))\n:formula (< x 0)\n)\n", "SMT-LIB 1"),
    ];
    for (content, cause) in cases {
        for run in [on_file(&[], "unreadable.smt2", content), gainfree(&[], content)] {
            assert!(run.code == Some(1) && run.out.lines().count() == 1 && run.out.contains(cause), "{run:?}");
        }
    }
    let run = on_file(&["lp"], "packed.mps", cases[0].0);
    assert!(run.code == Some(1) && run.errors.contains(cases[0].1), "{run:?}");
}
