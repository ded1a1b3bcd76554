//! Untrusted text made safe to show.

use std::fmt::Write;

/// Characters that move the cursor, reorder a line or take no room.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// One line with every invisible character and every byte that is not UTF-8 spelled out.
///
/// Applying it twice changes nothing more, so each layer may apply it without asking the last.
pub fn visible(bytes: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for c in chunk.valid().chars() {
            let _ = match c {
                '\n' => write!(shown, "\\n"),
                '\r' => write!(shown, "\\r"),
                '\t' => write!(shown, "\\t"),
                c if c.is_ascii_control() => write!(shown, "\\x{:02x}", u32::from(c)),
                c if is_invisible(c) => write!(shown, "\\u{{{:x}}}", u32::from(c)),
                c => write!(shown, "{c}"),
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

/// [`visible`], and harmless in a CI log, where a line that opens with `::` or holds `##[` is a command.
pub fn inert(line: &str) -> String {
    let line = visible(line).replace("##[", "##\\[").replace("##vso[", "##vso\\[");
    if line.trim_start().starts_with("::") { line.replacen("::", "\\::", 1) } else { line }
}

/// [`inert`] for text that keeps its line breaks.
pub fn visible_lines(text: &str) -> String {
    text.lines().map(inert).collect::<Vec<_>>().join("\n")
}

/// [`visible`], cut to `most` characters.
pub fn excerpt(bytes: impl AsRef<[u8]>, most: usize) -> String {
    let bytes = bytes.as_ref();
    // A character is at most four bytes, so nothing beyond this can be shown.
    let head = &bytes[..bytes.len().min(4 * (most + 1))];
    let shown = visible(head);
    match shown.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &shown[..end]),
        None => shown,
    }
}

/// The first `most` lines, each made [`visible`] and cut to 200 characters. Tabs become spaces.
pub fn excerpt_lines(bytes: impl AsRef<[u8]>, most: usize) -> String {
    let mut lines = bytes.as_ref().trim_ascii_end().split(|&byte| byte == b'\n');
    let tidy = |line: &[u8]| {
        let line = line.trim_ascii_end().iter().take(1024);
        let spaced: Vec<u8> = line.map(|&b| if b == b'\t' { b' ' } else { b }).collect();
        excerpt(spaced, 200)
    };
    let mut shown: Vec<String> = lines.by_ref().take(most).map(tidy).collect();
    if lines.next().is_some() {
        shown.push("…".to_owned());
    }
    shown.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_broken_bytes_are_spelled_out_once() {
        let shown = visible(b"a\x1b[2J\r\n\xff\xe2\x80\xae\xc3\xa9");
        assert_eq!(shown, "a\\x1b[2J\\r\\n\\xff\\u{202e}é");
        assert_eq!(visible(&shown), shown);
    }

    #[test]
    fn excerpts_say_that_they_are_cut() {
        assert_eq!(excerpt("ééé", 3), "ééé");
        assert_eq!(excerpt("𝄞".repeat(9), 3), "𝄞𝄞𝄞…");
        assert_eq!(excerpt_lines("a\r\n\tb\nc\n", 2), "a\n b\n…");
    }
}
