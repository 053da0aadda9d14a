//! Files as people save them: bytes become text here, for every format, and offsets become positions.

use std::fmt;

/// A place in a text. Both numbers count from 1, the column in characters.
///
/// ```
/// let position = gainfree::Position { line: 3, column: 14 };
/// assert_eq!(position.to_string(), "3:14");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The position at the end of a text that starts here.
    pub(crate) fn after(self, text: &str) -> Self {
        match text.rfind('\n') {
            None => Self { line: self.line, column: self.column + text.chars().count() },
            Some(last) => Self { line: self.line + count_lines(text.as_bytes()), column: text[last..].chars().count() },
        }
    }
}

/// The number of line ends. Counting in bytes lets the compiler use wide registers.
pub(crate) fn count_lines(bytes: &[u8]) -> usize {
    let count = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    bytes.chunks(128).map(|chunk| usize::from(count(chunk))).sum()
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Bad input: where, and what is wrong with it.
///
/// ```
/// let error = gainfree::decode(b"\x1f\x8b\x08".to_vec()).unwrap_err();
/// assert_eq!(error.to_string(), "1:1: the input is compressed with gzip: unpack it first");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// Where the fault is.
    pub position: Position,
    /// The cause, for people; its wording may change.
    pub message: String,
}

impl InputError {
    pub(crate) fn new(position: Position, message: impl Into<String>) -> Self {
        Self { position, message: message.into() }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

impl std::error::Error for InputError {}

const CTRL_Z: u8 = 0x1a;

/// How the first bytes say that the input is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// UTF-8, in which a stray byte is read as Latin-1.
    Narrow,
    /// UTF-16 or UTF-32.
    Wide {
        width: usize,
        big_endian: bool,
    },
    Compressed(&'static str),
}

impl Encoding {
    pub fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0x1f, 0x8b, ..] => Self::Compressed("gzip"),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', ..] => Self::Compressed("bzip2"),
            [0xfd, b'7', b'z', b'X', ..] => Self::Compressed("xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Compressed("zstd"),
            [b'P', b'K', 3, 4, ..] => Self::Compressed("zip"),
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Wide { width: 4, big_endian: false },
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Self::Wide { width: 4, big_endian: true },
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Wide { width: 2, big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Wide { width: 2, big_endian: true },
            _ => Self::Narrow,
        }
    }
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and a Ctrl-Z at its end.
///
/// ```
/// assert_eq!(gainfree::decode(b"\xff\xfe(\0)\0".to_vec())?, "()");
/// assert_eq!(gainfree::decode(b"; caf\xe9".to_vec())?, "; caf\u{e9}");
/// # Ok::<(), gainfree::InputError>(())
/// ```
pub fn decode(bytes: Vec<u8>) -> Result<String, InputError> {
    let mut text = match Encoding::detect(&bytes) {
        Encoding::Narrow => decode_narrow(bytes),
        Encoding::Wide { width, big_endian } => decode_wide(&bytes, width, big_endian)?,
        Encoding::Compressed(tool) => {
            let message = format!("the input is compressed with {tool}: unpack it first");
            return Err(InputError::new(Position::START, message));
        }
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    text.truncate(without_end_mark(&text).len());
    if !text.contains('\n') {
        text = text.replace('\r', "\n");
    }
    Ok(text)
}

/// The text before the Ctrl-Z with which DOS tools end a file. Blanks and padding may follow that.
pub(crate) fn without_end_mark(text: &str) -> &str {
    let content = text.trim_end_matches(|c: char| c.is_whitespace() || c == '\0' || c == char::from(CTRL_Z));
    text[content.len()..].find(char::from(CTRL_Z)).map_or(text, |mark| &text[..content.len() + mark])
}

pub(crate) fn decode_narrow(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
        }
        text
    })
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<String, InputError> {
    // `copy` appends its mark as one byte, whatever the encoding.
    let bytes = bytes.strip_suffix(&[CTRL_Z]).filter(|rest| rest.len() % width == 0).unwrap_or(bytes);
    let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let unit = |bytes: &[u8]| if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
    let units = bytes.chunks_exact(width).map(unit);
    let text: String = if width == 2 {
        char::decode_utf16(units.map(|unit| unit as u16)).map_while(Result::ok).collect()
    } else {
        units.map_while(char::from_u32).collect()
    };
    let decoded = if width == 2 { text.encode_utf16().count() } else { text.chars().count() };
    if decoded * width != bytes.len() {
        let message = format!("the input starts as UTF-{}, but is cut off or damaged here", 8 * width);
        return Err(InputError::new(Position::START.after(&text), message));
    }
    Ok(text)
}
