//! Runs the `console` blocks of the README and the docs. Their `rust` blocks are doctests of the library.
#![cfg(all(feature = "cli", unix))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each command of a page, with the output that the page shows for it.
fn commands(page: &str) -> Vec<(&str, String)> {
    let mut commands: Vec<(&str, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => commands.push((command, String::new())),
                None => commands.last_mut().expect("a block starts with a command").1 += &format!("{line}\n"),
            }
        }
    }
    commands
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md".into()])
        .collect()
}

#[test]
fn commands_print_what_the_manual_shows() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_gainfree")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        for (command, shown) in commands(&fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            shell.args(["-c", command]).env("PATH", &path).env("TMP", env!("CARGO_TARGET_TMPDIR"));
            let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
            assert_eq!(printed, shown, "{}: {command}", page.display());
            count += 1;
        }
    }
    assert!(count >= 10, "the manual has only {count} commands");
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let library = fs::read_to_string("src/lib.rs").unwrap();
    for page in pages().iter().filter(|page| fs::read_to_string(page).unwrap().contains("```rust")) {
        assert!(library.contains(&format!("include_str!(\"../{}\")", page.display())), "{}", page.display());
    }
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(target.contains("://") || page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}
