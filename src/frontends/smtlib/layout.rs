//! The shapes that replies are made of.

/// A list on one line.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(items).join(" "))
}

/// A list with an item on each line, after an optional first word.
pub(super) fn block(head: &str, indent: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = format!("({head}");
    for item in items {
        text.extend(["\n", indent, &item]);
    }
    text + "\n)"
}

/// A string literal.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
