//! Text to numbers, by the grammar of R7RS section 7.1.1.
//!
//! Beyond it, any radix from 2 to 36 is taken, and so is a point in any radix.

use dashu_int::UBig;

use super::{Integer, MAX_BITS, Number, Rational, Real, double};
use crate::{Heap, Value};

/// The number that `text` spells, with `radix` as the default. Gives `None` for any other text,
/// and for an exact number that has no value (`1/0`) or is too large to hold.
pub fn parse(heap: &Heap, text: &str, radix: u32) -> Option<Value> {
    let first = char::from(*text.as_bytes().first()?);
    if !(2..=36).contains(&radix) || !(first.is_digit(radix) || "+-.#".contains(first)) {
        return None;
    }
    if let Some(fixnum) = i64::from_str_radix(text, radix).ok().and_then(Value::try_fixnum) {
        return Some(fixnum);
    }
    let (mut text, mut stated_radix, mut exact) = (text, None, None);
    while let [b'#', letter, ..] = text.as_bytes() {
        let repeated = match letter.to_ascii_lowercase() {
            b'e' => exact.replace(true).is_some(),
            b'i' => exact.replace(false).is_some(),
            b'b' => stated_radix.replace(2).is_some(),
            b'o' => stated_radix.replace(8).is_some(),
            b'd' => stated_radix.replace(10).is_some(),
            b'x' => stated_radix.replace(16).is_some(),
            _ => return None,
        };
        if repeated {
            return None;
        }
        text = &text[2..];
    }
    let parser = Parser { heap, radix: stated_radix.unwrap_or(radix), exact };
    parser.complex(text).map(Number::value)
}

/// A real number as it is spelled. It gets a value only once the whole text has proved a number.
struct Literal<'a> {
    negative: bool,
    body: Body<'a>,
}

enum Body<'a> {
    /// Infinity or NaN.
    Special(f64),
    Fraction {
        numerator: &'a str,
        denominator: &'a str,
    },
    Decimal {
        whole: &'a str,
        fraction: &'a str,
        exponent: &'a str,
    },
}

struct Parser<'a> {
    heap: &'a Heap,
    radix: u32,
    /// What a prefix asked for.
    exact: Option<bool>,
}

/// The length of the sign at the front.
fn sign_length(text: &str) -> usize {
    text.starts_with(['+', '-']).into()
}

impl Parser<'_> {
    fn complex(&self, text: &str) -> Option<Number> {
        let heap = self.heap;
        let (re, im) = match self.literal(text) {
            Some((real, "")) => return self.real(real).map(Real::number),
            Some((magnitude, rest)) if rest.starts_with('@') => {
                let (angle, "") = self.literal(&rest[1..])? else { return None };
                let z = Number::polar(heap, self.real(magnitude)?, self.real(angle)?).ok()?;
                return if self.exact == Some(true) { z.exact(heap).ok() } else { Some(z) };
            }
            Some((re, rest)) if sign_length(rest) == 1 => {
                let im = self.imaginary(rest)?;
                (self.real(re)?, im)
            }
            _ => (Real::ZERO, self.imaginary(text)?),
        };
        Some(Number::rectangular(heap, re, self.real(im)?))
    }

    /// All of `text` as a sign, perhaps a number, and `i`.
    fn imaginary<'t>(&self, text: &'t str) -> Option<Literal<'t>> {
        let text = match text.strip_suffix(['i', 'I'])? {
            "+" => "+1",
            "-" => "-1",
            text => text,
        };
        let (literal, rest) = self.literal(text)?;
        (sign_length(text) == 1 && rest.is_empty()).then_some(literal)
    }

    /// The real number at the front of `text`, and the rest.
    fn literal<'t>(&self, text: &'t str) -> Option<(Literal<'t>, &'t str)> {
        let (sign, text) = text.split_at(sign_length(text));
        let found = |body, rest| Some((Literal { negative: sign == "-", body }, rest));
        if let Some((word, rest)) = text.split_at_checked(5).filter(|_| !sign.is_empty()) {
            if word.eq_ignore_ascii_case("inf.0") {
                return found(Body::Special(f64::INFINITY), rest);
            } else if word.eq_ignore_ascii_case("nan.0") {
                return found(Body::Special(f64::NAN), rest);
            }
        }
        let (whole, rest) = self.digits(text);
        if let Some((denominator, rest)) = rest.strip_prefix('/').map(|rest| self.digits(rest)) {
            if whole.is_empty() || denominator.is_empty() {
                return None;
            }
            return found(Body::Fraction { numerator: whole, denominator }, rest);
        }
        let (fraction, after) = rest.strip_prefix('.').map_or(("", rest), |rest| self.digits(rest));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let (exponent, after) = self.exponent(after).unwrap_or(("0", after));
        if after.len() == rest.len() {
            return found(Body::Fraction { numerator: whole, denominator: "1" }, rest);
        }
        found(Body::Decimal { whole, fraction, exponent }, after)
    }

    fn digits<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        text.split_at(
            text.bytes().take_while(|byte| char::from(*byte).is_digit(self.radix)).count(),
        )
    }

    /// The signed digits after an exponent marker, and the rest.
    fn exponent<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let text = text.strip_prefix(|c| self.radix == 10 && "esfdlESFDL".contains(c))?;
        let (digits, _) = self.digits(&text[sign_length(text)..]);
        (!digits.is_empty()).then(|| text.split_at(sign_length(text) + digits.len()))
    }

    fn real(&self, literal: Literal) -> Option<Real> {
        let is_fraction = matches!(literal.body, Body::Fraction { .. });
        let size = match self.exact.unwrap_or(is_fraction) {
            true => Real::from_rational(self.heap, self.rational(literal.body)?),
            false => Real::from_f64(self.heap, self.double(literal.body)?),
        };
        if literal.negative && !size.is_nan() { size.negate(self.heap).ok() } else { Some(size) }
    }

    fn rational(&self, body: Body) -> Option<Rational> {
        let heap = self.heap;
        let integer = |digits: &str| Integer::from_big(heap, self.natural(digits)?.as_ibig()).ok();
        match body {
            Body::Special(_) => None,
            Body::Fraction { numerator, denominator } => {
                Rational::new(heap, integer(numerator)?, integer(denominator)?).ok()
            }
            Body::Decimal { whole, fraction, exponent } => {
                let mantissa = Rational::from(integer(&[whole, fraction].concat())?);
                if mantissa.numerator.is_zero() {
                    return Some(mantissa);
                }
                let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
                let radix = Rational::from(Integer::small(self.radix.into()));
                mantissa.multiply(heap, radix.pow(heap, Integer::small(exponent)).ok()?).ok()
            }
        }
    }

    fn double(&self, body: Body) -> Option<f64> {
        match body {
            Body::Special(x) => Some(x),
            Body::Decimal { whole, fraction, exponent } if self.radix == 10 => {
                [whole, ".", fraction, "e", exponent].concat().parse().ok()
            }
            Body::Decimal { .. } => self.rational(body).map(Rational::to_f64),
            Body::Fraction { numerator, denominator } => {
                let (numerator, denominator) =
                    (self.natural(numerator)?, self.natural(denominator)?);
                Some(match (numerator.is_zero(), denominator.is_zero()) {
                    (true, true) => f64::NAN,
                    (false, true) => f64::INFINITY,
                    (_, false) => double::from_fraction(&numerator, &denominator),
                })
            }
        }
    }

    fn natural(&self, digits: &str) -> Option<UBig> {
        let significant = digits.trim_start_matches('0').len().saturating_sub(1);
        if significant as f64 * f64::from(self.radix).log2() > MAX_BITS as f64 {
            return None;
        }
        UBig::from_str_radix(digits, self.radix).ok()
    }
}
