//! Makes text from users' files safe to show.

use std::borrow::Cow;

/// Replaces the characters that a terminal would act on with visible escapes.
///
/// These are the C0 and C1 controls (line breaks and tabs included), DEL, and the marks that
/// change the direction of text.
///
/// ```
/// assert_eq!(stepdb::printable("bolt\x1b[2J\n"), r"bolt\u{1b}[2J\n");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_control(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_text_is_untouched() {
        assert!(matches!(printable(r"Größe 'a\b' 歯車"), Cow::Borrowed(_)));
    }

    #[test]
    fn every_kind_of_control_is_escaped() {
        assert_eq!(
            printable("\0\t\x7f\u{9b}\u{202e}\u{2066}é"),
            r"\u{0}\t\u{7f}\u{9b}\u{202e}\u{2066}é"
        );
    }
}
