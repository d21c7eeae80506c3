//! The patterns of LIKE (ISO 10303-11, 12.2.5).

/// Whether all of `text` fits `pattern`.
///
/// It tracks every place in the text that the pattern so far can have reached, so no pattern takes
/// more than the product of the two lengths.
pub(super) fn like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars();
    while let Some(mut symbol) = pattern.next() {
        let is_negated = symbol == '!';
        if is_negated {
            symbol = pattern.next().unwrap_or(symbol);
        }
        let escaped = (symbol == '\\').then(|| pattern.next().unwrap_or(symbol));
        let fits = |character: char| match (escaped, symbol) {
            (Some(literal), _) => character == literal,
            (_, '@') => character.is_alphabetic(),
            (_, '^') => character.is_uppercase(),
            (_, '#') => character.is_ascii_digit(),
            (_, '?') => true,
            _ => character == symbol,
        };
        let mut next = vec![false; reached.len()];
        // Whether a run of characters that began at a place reached is still going.
        let mut is_running = false;
        for (place, &is_reached) in reached.iter().enumerate() {
            let character = text.get(place).copied();
            is_running |= is_reached;
            match symbol {
                '*' if !is_negated => next[place] = is_running,
                '&' if !is_negated => next[place] = is_running && character.is_none(),
                '$' if !is_negated => {
                    let ends_word = character.is_none_or(|it| it == ' ');
                    next[place] |= ends_word && std::mem::take(&mut is_running);
                }
                _ if is_reached && character.is_some_and(|it| fits(it) != is_negated) => {
                    next[place + 1] = true
                }
                _ => {}
            }
        }
        reached = next;
    }
    reached[text.len()]
}
