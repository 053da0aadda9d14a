//! Loads and solves a sparse matrix from Rust, for `race.py` to compare with the same from Python.
//!
//! The file has 64-bit integers: the numbers of columns, rows and entries, and then the four arrays of compressed
//! sparse rows with bounds. The output is the seconds from the arrays to the model, and the sum of its values.

use std::time::Instant;

use gainfree::{Expr, Rational, System};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bytes = std::fs::read(std::env::args_os().nth(1).ok_or("usage: sparse FILE")?)?;
    let words: Vec<i64> = bytes.as_chunks().0.iter().map(|&word| i64::from_ne_bytes(word)).collect();
    let [width, height, entries] = [0, 1, 2].map(|place| words[place] as usize);
    let (starts, rest) = words[3..].split_at(height + 1);
    let (columns, rest) = rest.split_at(entries);
    let (coefficients, bounds) = rest.split_at(entries);

    let start = Instant::now();
    let mut system = System::new();
    let vars: Vec<_> = (0..width).map(|_| system.real_var()).collect();
    system.assert_all((0..height).map(|row| {
        let entries = starts[row] as usize..starts[row + 1] as usize;
        Expr::from_terms(entries.map(|at| (vars[columns[at] as usize], coefficients[at]))).le(bounds[row])
    }))?;
    system.check();
    let model = system.model().ok_or("there is no model")?;
    let seconds = start.elapsed().as_secs_f64();
    println!("{seconds} {}", vars.iter().map(|&var| model[var].clone()).sum::<Rational>());
    Ok(())
}
