//! Runs a script as it arrives. Every whole command is answered before the next read can block.

use std::io::{self, Read};

use super::{Host, Interpreter};
use crate::base::input::{Encoding, Position, decode, decode_narrow};

/// What a byte does outside strings, quoted symbols and comments.
#[derive(Clone, Copy)]
struct Role {
    nesting: i8,
    may_end: bool,
    /// The byte that ends the string, quoted symbol or comment that it opens, or 0.
    closer: u8,
}

/// A table, since branches on parentheses cannot be predicted.
static ROLES: [Role; 256] = {
    let mut roles = [Role { nesting: 0, may_end: false, closer: 0 }; 256];
    roles[b'(' as usize].nesting = 1;
    roles[b')' as usize].nesting = -1;
    roles[b')' as usize].may_end = true;
    roles[b'\n' as usize].may_end = true;
    roles[b'"' as usize].closer = b'"';
    roles[b'|' as usize].closer = b'|';
    roles[b';' as usize].closer = b'\n';
    roles
};

/// Finds the ends of commands, looking at each byte once.
#[derive(Default)]
struct Splitter {
    scanned: usize,
    depth: isize,
    /// The byte that ends the string, quoted symbol or comment that is open.
    closer: Option<u8>,
}

impl Splitter {
    /// The length of the longest prefix that is whole commands. The caller removes it before the next call.
    fn whole(&mut self, bytes: &[u8]) -> usize {
        let (mut end, mut next) = (0, self.scanned);
        while next < bytes.len() {
            if let Some(closer) = self.closer {
                let closes = |&byte: &u8| byte == closer || (closer, byte) == (b'\n', b'\r');
                let Some(length) = bytes[next..].iter().position(closes) else { break };
                // The end of a comment is also that of a line, so it is looked at again.
                next += length + usize::from(closer != b'\n');
                self.closer = None;
            }
            for &byte in &bytes[next..] {
                next += 1;
                let role = ROLES[usize::from(byte)];
                if role.closer != 0 {
                    self.closer = Some(role.closer);
                    break;
                }
                self.depth = (self.depth + isize::from(role.nesting)).max(0);
                end = std::hint::select_unpredictable((self.depth == 0) & role.may_end, next, end);
            }
        }
        self.scanned = bytes.len() - end;
        end
    }
}

/// Appends what one read gives. Returns false at the end of the input.
fn fill(input: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let mut chunk = [0; 1 << 14];
    loop {
        match input.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
            Ok(count) => {
                bytes.extend_from_slice(&chunk[..count]);
                return Ok(count > 0);
            }
        }
    }
}

pub(crate) fn run_stream(interpreter: &mut Interpreter, mut input: impl Read, host: &mut impl Host) -> io::Result<()> {
    /// Enough to tell the encoding, and less than any command.
    const SIGNATURE: usize = 5;
    let (mut bytes, mut open) = (Vec::new(), true);
    while open && bytes.len() < SIGNATURE {
        open = fill(&mut input, &mut bytes)?;
    }
    if Encoding::detect(&bytes) != Encoding::Narrow {
        input.read_to_end(&mut bytes)?;
        return interpreter.run_decoded(decode(bytes), host);
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    let (mut splitter, mut origin) = (Splitter::default(), Position::START);
    loop {
        let end = if open { splitter.whole(&bytes) } else { bytes.len() };
        if end > 0 {
            let rest = bytes.split_off(end);
            let text = decode_narrow(std::mem::replace(&mut bytes, rest));
            interpreter.run(&text, origin, host)?;
            origin = origin.after(&text);
        }
        if !open || interpreter.has_ended() {
            return Ok(());
        }
        open = fill(&mut input, &mut bytes)?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives its bytes a few at a time.
    struct Trickle<'a>(&'a [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..self.1])
        }
    }

    #[test]
    fn replies_do_not_depend_on_how_the_input_is_cut() {
        let script = "; a ) comment\r(declare-const |é ; )| Int)\n(echo \"a \"\" ) b\")\n(assert (< |é ; )| y))\n\
                      (assert (= |é ; )| 2)) (check-sat) (get-model) (assert";
        let whole = Interpreter::new().execute(script);
        assert_eq!(whole.matches("(error").count(), 2);
        for size in 1..20 {
            let mut replies = String::new();
            run_stream(&mut Interpreter::new(), Trickle(script.as_bytes(), size), &mut replies).unwrap();
            assert_eq!(replies, whole);
        }
    }
}
