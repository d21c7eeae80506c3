//! Numbers, in every spelling that exporters use.

/// A number's digits as they were written. Keeping them spares a round trip through a double.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    /// With its sign, if it has one.
    exponent: &'a str,
    /// Written with neither a point nor an exponent.
    pub is_integer: bool,
}

impl<'a> Number<'a> {
    /// Reads a finite number. Beyond the standard it takes `1e5`, `.5`, `1D5` and `1E5.`.
    pub fn parse(text: &'a str) -> Option<Self> {
        let digits =
            |text: &'a str| text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let unsigned = |text: &'a str| text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) = digits(unsigned(text));
        let is_integer = rest.is_empty();
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), digits);
        let exponent = match rest.as_bytes() {
            [] => "",
            [b'E' | b'e' | b'D' | b'd', ..] => {
                let exponent = rest[1..].strip_suffix('.').unwrap_or(&rest[1..]);
                let (power, rest) = digits(unsigned(exponent));
                (!power.is_empty() && rest.is_empty()).then_some(exponent)?
            }
            _ => return None,
        };
        let number = Self {
            negative: text.starts_with('-'),
            whole,
            fraction,
            exponent,
            is_integer,
        };
        let is_modest = whole.len() < 200
            && (exponent.starts_with('-') || unsigned(exponent).trim_start_matches('0').len() < 3);
        let has_digits = !(whole.is_empty() && fraction.is_empty());
        (has_digits && (is_modest || number.to_real().is_finite())).then_some(number)
    }

    /// The value, if it was written as an integer and fits 64 bits.
    pub fn to_integer(self) -> Option<i64> {
        let magnitude: i128 = self.whole.parse().ok().filter(|_| self.is_integer)?;
        i64::try_from(if self.negative { -magnitude } else { magnitude }).ok()
    }

    pub fn to_real(self) -> f64 {
        let mut text = String::new();
        self.write_real(&mut text);
        text.parse().unwrap_or(f64::NAN)
    }

    /// The value, if it is an integer that a double holds, however it was written.
    pub fn to_whole(self) -> Option<i64> {
        let real = self.to_real();
        let is_whole = real.fract() == 0.0 && real.abs() < 1e15 && !(real == 0.0 && self.negative);
        is_whole.then_some(real as i64)
    }

    /// Whether a double holds it. Only an integer can ask for more digits than a double has.
    pub fn fits_real(self) -> bool {
        !self.is_integer
            || self.whole.len() < 16
            || format!("{:.0}", self.to_real().abs()) == self.whole
    }

    /// Appends it as a real, in a short form that is both Part 21 and JSON.
    pub fn write_real(self, out: &mut String) {
        let or_zero = |digits: &'a str| if digits.is_empty() { "0" } else { digits };
        if self.negative {
            out.push('-');
        }
        out.push_str(or_zero(self.whole.trim_start_matches('0')));
        out.push('.');
        out.push_str(or_zero(self.fraction.trim_end_matches('0')));
        let power = self.exponent.trim_start_matches(['+', '-', '0']);
        if !power.is_empty() {
            out.push_str(if self.exponent.starts_with('-') {
                "E-"
            } else {
                "E"
            });
            out.push_str(power);
        }
    }

    /// Appends it as the kind of number that it was written as.
    pub fn write(self, out: &mut String) {
        match self.to_integer() {
            Some(integer) => write_integer(integer, out),
            None if self.is_integer => {
                out.extend([if self.negative { "-" } else { "" }, self.whole])
            }
            None => self.write_real(out),
        }
    }
}

pub(crate) fn write_integer(integer: i64, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(integer));
}

/// Appends the shortest digits that read back as `real`. Returns `None` if it is not finite.
pub(crate) fn write_real(real: f64, out: &mut String) -> Option<()> {
    Number::parse(ryu::Buffer::new().format(real)).map(|number| number.write_real(out))
}
