//! Numbers, in every spelling that exporters use.

/// A number as it was written. Keeping its digits spares a round trip through a double.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number<'a> {
    pub(super) text: &'a str,
    /// Where the digits before the point end.
    pub(super) whole_end: u32,
    /// Where the exponent's letter is, or else the end.
    pub(super) fraction_end: u32,
}

impl<'a> Number<'a> {
    /// Reads a finite number. Beyond the standard it takes `1e5`, `.5`, `1D5` and `1E5.`.
    pub fn parse(text: &'a str) -> Option<Self> {
        Self::at_start(text).filter(|number| number.text.len() == text.len())
    }

    /// The number that `text` starts with.
    #[inline]
    pub(super) fn at_start(text: &'a str) -> Option<Self> {
        let bytes = text.as_bytes();
        let past = |at: usize, marks: [u8; 2]| {
            at + usize::from(bytes.get(at).is_some_and(|byte| marks.contains(byte)))
        };
        let past_digits = |at: usize| at + count_digits(&bytes[at..]);
        let start = past(0, *b"+-");
        let whole_end = past_digits(start);
        let fraction_start = past(whole_end, *b"..");
        let fraction_end = past_digits(fraction_start);
        let (mut end, mut is_modest) = (fraction_end, whole_end < 200);
        if let Some(b'E' | b'e' | b'D' | b'd') = bytes.get(end) {
            let power_start = past(end + 1, *b"+-");
            let power_end = Some(past_digits(power_start)).filter(|&at| at > power_start)?;
            is_modest &= power_end - power_start < 3 || bytes[end + 1] == b'-';
            end = past(power_end, *b"..");
        }
        let number = Self {
            text: &text[..end],
            whole_end: whole_end.try_into().ok()?,
            fraction_end: fraction_end.try_into().ok()?,
        };
        let has_digits = whole_end > start || fraction_end > fraction_start;
        (has_digits && (is_modest || number.to_real().is_finite())).then_some(number)
    }

    /// Whether it has neither a point nor an exponent.
    fn is_integer(self) -> bool {
        self.whole_end as usize == self.text.len()
    }

    fn sign(self) -> &'static str {
        if self.text.starts_with('-') { "-" } else { "" }
    }

    fn whole(self) -> &'a str {
        &self.text[usize::from(self.text.starts_with(['+', '-']))..self.whole_end as usize]
    }

    /// The value, if it was written as an integer and fits 64 bits.
    pub fn to_integer(self) -> Option<i64> {
        self.is_integer().then(|| self.text.parse().ok())?
    }

    pub fn to_real(self) -> f64 {
        self.text.parse().unwrap_or_else(|_| {
            let mut standard = String::new();
            self.write_real(&mut standard);
            standard.parse().unwrap_or(f64::NAN)
        })
    }

    /// The value, if it is an integer that a double holds, however it was written.
    pub fn to_whole(self) -> Option<i64> {
        let real = self.to_real();
        let is_whole =
            real.fract() == 0.0 && real.abs() < 1e15 && !(real == 0.0 && real.is_sign_negative());
        is_whole.then_some(real as i64)
    }

    /// Whether a double holds it. Only an integer can ask for more digits than a double has.
    pub fn fits_real(self) -> bool {
        !self.is_integer()
            || self.whole().len() < 16
            || format!("{:.0}", self.to_real().abs()) == self.whole()
    }

    /// The value, unless a REAL column would lose some of it. SQLite drops the sign of a zero.
    pub fn to_exact_real(self) -> Option<f64> {
        Some(self.to_real())
            .filter(|real| self.fits_real() && !(*real == 0.0 && real.is_sign_negative()))
    }

    /// Appends it as a real, in a short form that is both Part 21 and JSON.
    pub fn write_real(self, out: &mut String) {
        let (bytes, point) = (self.text.as_bytes(), self.whole_end as usize);
        let start = bytes[..point]
            .iter()
            .position(|&byte| byte > b'0')
            .unwrap_or(point);
        let fraction = &bytes[point..self.fraction_end as usize];
        let end = fraction
            .iter()
            .rposition(|&byte| byte > b'0')
            .map_or(point, |last| point + last + 1);
        if bytes[0] == b'-' {
            out.push('-');
        }
        if start == point {
            out.push('0');
        }
        out.push_str(&self.text[start..end]);
        if end == point {
            out.push_str(".0");
        }
        if let Some(exponent) = self.text.get(self.fraction_end as usize + 1..) {
            let power = exponent
                .trim_start_matches(['+', '-', '0'])
                .trim_end_matches('.');
            if !power.is_empty() {
                out.extend([if exponent.starts_with('-') { "E-" } else { "E" }, power]);
            }
        }
    }

    /// Appends it as the kind of number that it was written as.
    pub fn write(self, out: &mut String) {
        match self.to_integer() {
            // Where a real is wanted, the sign of a zero counts.
            Some(0) => out.extend([self.sign(), "0"]),
            Some(integer) => write_integer(integer, out),
            None if self.is_integer() => out.extend([self.sign(), self.whole()]),
            None => self.write_real(out),
        }
    }
}

/// How many digits `bytes` start with.
#[inline(always)]
pub(super) fn count_digits(bytes: &[u8]) -> usize {
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    let mut count = 0;
    // Eight at a time, with no branch on each. Adding 0x76 sets the top bit of a byte above 9.
    while let Some(word) = bytes[count..].first_chunk() {
        let values = u64::from_le_bytes(*word) ^ each(b'0');
        let others = (values.wrapping_add(each(0x76)) | values) & each(0x80);
        if others != 0 {
            return count + others.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count
        + bytes[count..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
}

pub(crate) fn write_integer(integer: i64, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(integer));
}

/// Appends the shortest digits that read back as `real`. Returns `None` if it is not finite.
pub(crate) fn write_real(real: f64, out: &mut String) -> Option<()> {
    Number::parse(ryu::Buffer::new().format(real)).map(|number| number.write_real(out))
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_end_at_any_other_byte_and_any_offset() {
        for (byte, at) in (0..=255u8).flat_map(|byte| (0..20).map(move |at| (byte, at))) {
            let mut bytes = *b"90817263549081726354";
            bytes[at] = byte;
            assert_eq!(
                super::count_digits(&bytes),
                if byte.is_ascii_digit() { 20 } else { at }
            );
        }
    }
}
