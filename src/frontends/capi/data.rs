//! The structs of the header, and their conversion from and to the library's types.

use std::any::Any;
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use super::status::{Refusal, Status};
use crate::base::input::decode_narrow;
use crate::base::linear::{Certificate, Constraint, Expr, Var};
use crate::base::lit::Lit;
use crate::base::number::{ParseRationalError, Rational};
use crate::theories::arithmetic::{Theory, TheoryError};

const LE: i32 = 0;
const LT: i32 = 1;
const GE: i32 = 2;
const GT: i32 = 3;

/// A pointer through which a result is written. It may be null.
pub(super) type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T, Refusal> {
    pointer.ok_or_else(|| Status::Null.because(format_args!("`{name}` is null")))
}

/// # Safety
/// `start` is null, or points to `length` items that outlast the slice.
unsafe fn array<'a, T>(start: *const T, length: usize, name: &str) -> Result<&'a [T], Refusal> {
    if length == 0 {
        return Ok(&[]);
    }
    required((!start.is_null()).then_some(()), name)?;
    // SAFETY: the pointer is not null, so the caller vouches for it.
    Ok(unsafe { std::slice::from_raw_parts(start, length) })
}

pub(super) fn literal(number: i32) -> Result<Lit, Refusal> {
    Lit::from_dimacs(number).ok_or_else(|| Status::Literal.because(format_args!("{number} is not a literal")))
}

/// # Safety
/// As for [`array`].
pub(super) unsafe fn literals(start: *const i32, length: usize, name: &str) -> Result<Vec<Lit>, Refusal> {
    // SAFETY: the caller vouches for the array.
    unsafe { array(start, length, name) }?.iter().copied().map(literal).collect()
}

/// Choices, in which a 0 ends each case and another ends each choice. Those at the very end may be left out.
///
/// # Safety
/// As for [`array`].
pub(super) unsafe fn choices(start: *const i32, length: usize) -> Result<Vec<Vec<Vec<Lit>>>, Refusal> {
    // SAFETY: the caller vouches for the array.
    let cases = unsafe { array(start, length, "choices") }?.split(|&number| number == 0);
    let cases: Vec<Vec<Lit>> =
        cases.map(|case| case.iter().copied().map(literal).collect()).collect::<Result<_, _>>()?;
    Ok(cases.split(Vec::is_empty).filter(|choice| !choice.is_empty()).map(<[_]>::to_vec).collect())
}

/// Clauses as in DIMACS: each ends with a 0.
pub(super) fn flatten(clauses: &[Vec<Lit>]) -> Vec<i32> {
    clauses.iter().flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0])).collect()
}

/// The way back. The last 0 may be left out.
///
/// # Safety
/// As for [`array`].
pub(super) unsafe fn clauses(start: *const i32, length: usize) -> Result<Vec<Vec<Lit>>, Refusal> {
    // SAFETY: the caller vouches for the array.
    let clauses = unsafe { array(start, length, "clauses") }?.split_inclusive(|&number| number == 0);
    clauses.map(|clause| clause.iter().copied().filter(|&number| number != 0).map(literal).collect()).collect()
}

/// A C string in UTF-8, in which a stray byte is read as Latin-1.
///
/// # Safety
/// `start` is null or a C string.
pub(super) unsafe fn string(start: *const c_char, name: &str) -> Result<String, Refusal> {
    required((!start.is_null()).then_some(()), name)?;
    // SAFETY: the pointer is not null, so the caller vouches for it.
    Ok(decode_narrow(unsafe { CStr::from_ptr(start) }.to_bytes().to_vec()))
}

pub(super) fn variable(index: u32, theory: &Theory) -> Result<Var, TheoryError> {
    let var = Var::new(index as usize);
    if var.index() < theory.vars() { Ok(var) } else { Err(TheoryError::UnknownVar(var)) }
}

/// A string for C. Its bytes stay in place when it is moved.
pub(super) struct Text(String);

impl Text {
    pub fn new(text: String) -> Self {
        Self(text + "\0")
    }

    pub fn as_ptr(&self) -> *const c_char {
        self.0.as_ptr().cast()
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::new(String::new())
    }
}

/// `gainfree_number`
#[repr(C)]
pub(super) struct CNumber {
    numerator: i64,
    denominator: i64,
    text: *const c_char,
}

impl CNumber {
    /// The number, and the text that it points to.
    pub fn new(value: &Rational) -> (Self, Text) {
        let fraction = value.numerator().to_i64().zip(value.denominator().to_i64());
        let ((numerator, denominator), text) = (fraction.unwrap_or((0, 0)), Text::new(value.to_string()));
        (Self { numerator, denominator, text: text.as_ptr() }, text)
    }

    /// # Safety
    /// `text` is null or a C string.
    unsafe fn read(&self) -> Result<Rational, ParseRationalError> {
        if !self.text.is_null() {
            // SAFETY: the pointer is not null, so the caller vouches for it.
            unsafe { CStr::from_ptr(self.text) }.to_str().or(Err(ParseRationalError::Malformed))?.parse()
        } else if self.denominator == 0 {
            Err(ParseRationalError::ZeroDenominator)
        } else {
            Ok(Rational::new(self.numerator, self.denominator))
        }
    }
}

/// `gainfree_term`
#[repr(C)]
pub(super) struct CTerm {
    var: u32,
    coefficient: CNumber,
}

/// # Safety
/// Each coefficient's text is null or a C string.
unsafe fn sum_of(terms: &[CTerm], theory: &Theory) -> Result<Expr, Refusal> {
    let product = |(index, term): (usize, &CTerm)| {
        // SAFETY: the caller vouches for the text.
        let coefficient = unsafe { term.coefficient.read() }
            .map_err(|error| Status::Number.because(format_args!("term {index}: {error}")))?;
        Ok(variable(term.var, theory)? * coefficient)
    };
    terms.iter().enumerate().map(product).sum()
}

/// `gainfree_sum`
#[repr(C)]
pub(super) struct CSum {
    terms: *const CTerm,
    count: usize,
    constant: CNumber,
}

impl CSum {
    /// # Safety
    /// As for [`CConstraint::read`].
    pub unsafe fn read(&self, theory: &Theory) -> Result<Expr, Refusal> {
        // SAFETY: the caller vouches for the terms and the texts.
        let (sum, constant) =
            unsafe { (sum_of(array(self.terms, self.count, "terms")?, theory)?, self.constant.read()) };
        Ok(sum + constant.map_err(|error| Status::Number.because(format_args!("the constant: {error}")))?)
    }
}

/// `gainfree_constraint`
#[repr(C)]
pub(super) struct CConstraint {
    terms: *const CTerm,
    count: usize,
    relation: i32,
    bound: CNumber,
}

impl CConstraint {
    /// # Safety
    /// `terms` is null or points to `count` terms, and each number's text is null or a C string.
    pub unsafe fn read(&self, theory: &Theory) -> Result<Constraint, Refusal> {
        // SAFETY: the caller vouches for the terms and the texts.
        let (terms, bound) = unsafe { (array(self.terms, self.count, "terms")?, self.bound.read()) };
        let bound = bound.map_err(|error| Status::Number.because(format_args!("the bound: {error}")))?;
        // SAFETY: as above.
        let sum = unsafe { sum_of(terms, theory) }?;
        match self.relation {
            LE => Ok(sum.le(bound)),
            LT => Ok(sum.lt(bound)),
            GE => Ok(sum.ge(bound)),
            GT => Ok(sum.gt(bound)),
            other => Err(Status::Relation.because(format_args!("{other} is not a relation"))),
        }
    }
}

/// `gainfree_entry`
#[repr(C)]
pub(super) struct CEntry {
    lit: i32,
    multiplier: CNumber,
    row: CConstraint,
}

/// What the pointers of some results lead to. Its allocations never change, and stay in place when it is moved.
#[derive(Default)]
pub(super) struct Storage(Vec<Box<dyn Any>>);

// SAFETY: it holds only numbers, texts and pointers to its own allocations, none of which is ever written to.
unsafe impl Send for Storage {}

impl Storage {
    pub fn array<T: 'static>(&mut self, items: Vec<T>) -> &[T] {
        self.0.push(Box::new(items));
        self.0.last().and_then(|last| last.downcast_ref::<Vec<T>>()).expect("it has just been stored")
    }

    pub fn text(&mut self, text: &str) -> *const c_char {
        self.array([text.as_bytes(), &[0]].concat()).as_ptr().cast()
    }

    pub fn number(&mut self, value: &Rational) -> CNumber {
        let (number, text) = CNumber::new(value);
        self.0.push(Box::new(text));
        number
    }

    fn terms(&mut self, terms: &[(Var, Rational)]) -> *const CTerm {
        let mut converted = Vec::with_capacity(terms.len());
        for (var, value) in terms {
            converted.push(CTerm { var: var.index() as u32, coefficient: self.number(value) });
        }
        self.array(converted).as_ptr()
    }

    pub fn sum(&mut self, sum: &Expr) -> CSum {
        CSum { terms: self.terms(sum.terms()), count: sum.terms().len(), constant: self.number(sum.constant()) }
    }

    pub fn row(&mut self, row: &Constraint) -> CConstraint {
        let (relation, bound) = (if row.is_strict() { LT } else { LE }, self.number(row.bound()));
        CConstraint { terms: self.terms(row.terms()), count: row.terms().len(), relation, bound }
    }

    pub fn entries(&mut self, certificate: &Certificate<Lit>) -> &[CEntry] {
        self.entries_named(certificate, Lit::to_dimacs)
    }

    pub fn entries_named<S: Copy>(&mut self, certificate: &Certificate<S>, lit: impl Fn(S) -> i32) -> &[CEntry] {
        let mut entries = Vec::new();
        for entry in certificate.entries() {
            let (multiplier, row) = (self.number(&entry.multiplier), self.row(&entry.row));
            entries.push(CEntry { lit: lit(entry.source), multiplier, row });
        }
        self.array(entries)
    }

    /// Frees the last result, to make way for the next.
    pub fn renewed(&mut self) -> &mut Self {
        self.0.clear();
        self
    }
}
