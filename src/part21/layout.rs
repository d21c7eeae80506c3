//! What may stand between tokens and means nothing: blanks, line breaks, comments and the print
//! directives `\N\` and `\F\`.

/// Line breaks mean nothing in Part 21, even inside a token.
pub(super) fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Whether a byte is more than a blank or a semicolon.
pub(super) fn is_text(byte: u8) -> bool {
    byte > b' ' && byte != b';'
}

/// The position after `expected`, if it stands at `at`, line breaks aside.
pub(super) fn after(bytes: &[u8], mut at: usize, expected: &[u8]) -> Option<usize> {
    for wanted in expected {
        at += bytes.get(at..)?.iter().position(|&byte| !is_break(byte))?;
        if bytes[at] != *wanted {
            return None;
        }
        at += 1;
    }
    Some(at)
}

/// The position after the print directive at `at`, if there is one.
pub(super) fn after_print_directive(bytes: &[u8], at: usize) -> Option<usize> {
    after(bytes, at, br"\N\").or_else(|| after(bytes, at, br"\F\"))
}

/// What follows any blanks, semicolons, print directives and closed comments.
pub(super) fn past_layout(mut bytes: &[u8]) -> &[u8] {
    loop {
        bytes = &bytes[bytes
            .iter()
            .copied()
            .position(is_text)
            .unwrap_or(bytes.len())..];
        let comment = after(bytes, 0, b"/*").and_then(|inside| comment_end(bytes, inside));
        match comment.or_else(|| after_print_directive(bytes, 0)) {
            Some(end) => bytes = &bytes[end..],
            None => return bytes,
        }
    }
}

/// Whether `bytes` start with a comment or a print directive, or may once more has been read.
pub(super) fn may_start_with_layout(bytes: &[u8]) -> bool {
    let openings: [&[u8]; 3] = [b"/*", br"\N\", br"\F\"];
    let unbroken = bytes.iter().filter(|&&byte| !is_break(byte));
    openings
        .iter()
        .any(|opening| unbroken.clone().zip(*opening).all(|(a, b)| a == b))
}

/// Where the text of a comment starts, if the slash at `slash` opens one.
pub(super) fn comment_start(bytes: &[u8], slash: usize) -> Option<usize> {
    after(bytes, slash + 1, b"*")
}

/// The position after the comment whose text starts at `from`.
pub(super) fn comment_end(bytes: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &bytes[from..]).find_map(|star| after(bytes, from + star + 1, b"/"))
}
