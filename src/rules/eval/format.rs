//! FORMAT (ISO 10303-11, 15.9).

use crate::rules::value::Value;

/// No width or count of decimals beyond this is taken seriously.
const MAX_WIDTH: usize = 1_000;

/// `None` if `number` is none, or the pattern is neither symbolic nor a picture.
pub(super) fn format(number: &Value, pattern: &str) -> Option<String> {
    let real = number.as_real()?;
    match (pattern, number) {
        ("", Value::Integer(..)) => symbolic(number, "7I"),
        ("", _) => symbolic(number, "10E"),
        _ if pattern.contains('#') => Some(picture(real, pattern)),
        _ => symbolic(number, pattern),
    }
}

/// `[sign]width[.decimals]type`, such as `+7I` or `08.2F`. A width that starts with 0 pads with zeros.
fn symbolic(number: &Value, pattern: &str) -> Option<String> {
    let (rest, kind) = pattern.split_at_checked(pattern.len().checked_sub(1)?)?;
    let sizes = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let (width, decimals) = sizes
        .split_once('.')
        .map_or((sizes, None), |(a, b)| (a, Some(b)));
    let size = |digits: &str| digits.parse().ok().filter(|&it: &usize| it <= MAX_WIDTH);
    let (pads_with_zeros, width) = (width.starts_with('0'), size(width)?);
    let decimals = decimals.map_or(Some(None), |it| size(it).map(Some))?;
    let real = number.as_real()?;
    let digits = match (kind, number) {
        ("I", Value::Integer(integer, _)) => integer.unsigned_abs().to_string(),
        ("I", _) => format!("{:.0}", real.abs().round()),
        ("F", _) => format!("{:.*}", decimals.unwrap_or(2), real.abs()),
        ("E", _) => {
            // Without a count, the decimals fill what the sign, `0.` and `E+00` leave.
            let decimals = decimals.unwrap_or(width.saturating_sub(7).max(1));
            let text = format!("{:.decimals$E}", real.abs());
            let (mantissa, exponent) = text.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match (real < 0.0, rest.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    Some(if pads_with_zeros {
        format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len()))
    } else {
        format!("{:>width$}", format!("{sign}{digits}"))
    })
}

/// A picture such as `###,###.##` or `(##.#)`, in which each `#` is a digit.
fn picture(real: f64, pattern: &str) -> String {
    // Of `,` and `.`, the later is the decimal mark if both occur. Alone, only `.` is one.
    let mark = match (pattern.rfind('.'), pattern.rfind(',')) {
        (Some(point), Some(comma)) => point.max(comma),
        (point, _) => point.unwrap_or(pattern.len()),
    };
    let (whole_picture, fraction_picture) = pattern.split_at(mark);
    let digits = format!(
        "{:.*}",
        fraction_picture.matches('#').count().min(MAX_WIDTH),
        real.abs()
    );
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let is_negative = real < 0.0;
    let other = |symbol| match symbol {
        '+' | '-' if is_negative => '-',
        '-' => ' ',
        '(' | ')' if !is_negative => ' ',
        _ => symbol,
    };
    let mut whole: Vec<char> = whole.chars().collect();
    if is_negative && !pattern.contains(['+', '-', '(']) {
        whole.insert(0, '-');
    }
    let first_digit = whole_picture.find('#').unwrap_or(0);
    let mut reversed = Vec::new();
    for (position, symbol) in whole_picture.char_indices().rev() {
        match symbol {
            '#' => reversed.push(whole.pop().unwrap_or(' ')),
            ',' | '.' if whole.last().is_some_and(char::is_ascii_digit) => reversed.push(symbol),
            ',' | '.' => reversed.push(whole.pop().unwrap_or(' ')),
            _ => reversed.push(other(symbol)),
        }
        // Digits that have no place in the picture widen it.
        if position == first_digit {
            reversed.extend(whole.drain(..).rev());
        }
    }
    let mut fraction = fraction.chars();
    let after = fraction_picture.chars().map(|symbol| match symbol {
        '#' => fraction.next().unwrap_or('0'),
        _ => other(symbol),
    });
    reversed.into_iter().rev().chain(after).collect()
}
