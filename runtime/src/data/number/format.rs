//! Numbers to text that reads back as the same number.

use dashu_int::UBig;

use super::real::Form;
use super::{Integer, Number, Real, double};
use crate::Value;

/// `value` must be a number, and `radix` from 2 to 36.
pub fn format(value: Value, radix: u32) -> String {
    let number = Number::of(value).expect("only numbers are formatted");
    if let Some(x) = number.real() {
        return real(x, radix);
    }
    let (re, im) = number.parts();
    // A missing real part reads as 0, or beside an inexact imaginary part as 0.0.
    let implied = re.value() == Value::ZERO || re.value().as_flonum().map(f64::to_bits) == Some(0);
    let re = if implied { String::new() } else { real(re, radix) };
    match real(im, radix).as_str() {
        "1" => format!("{re}+i"),
        "-1" => format!("{re}-i"),
        im if im.starts_with(['+', '-']) => format!("{re}{im}i"),
        im => format!("{re}+{im}i"),
    }
}

fn real(x: Real, radix: u32) -> String {
    match x.form() {
        Form::Exact(q) if q.denominator.is_one() => integer(q.numerator, radix),
        Form::Exact(q) => integer(q.numerator, radix) + "/" + &integer(q.denominator, radix),
        Form::Inexact(x) if x.is_nan() => "+nan.0".into(),
        Form::Inexact(f64::INFINITY) => "+inf.0".into(),
        Form::Inexact(f64::NEG_INFINITY) => "-inf.0".into(),
        Form::Inexact(x) if radix == 10 => decimal(x),
        Form::Inexact(x) => positional(x, radix),
    }
}

fn integer(n: Integer, radix: u32) -> String {
    match n.as_fixnum() {
        Some(n) if radix == 10 => n.to_string(),
        _ => n.to_big().in_radix(radix as u8).to_string(),
    }
}

/// The fewest digits that identify `x`, with an exponent only if it is very large or small.
fn decimal(x: f64) -> String {
    let is_plain = x == 0.0 || (1e-6..1e21).contains(&x.abs());
    let mut text = if is_plain { x.to_string() } else { format!("{x:e}") };
    // R7RS asks `number->string` for a decimal point.
    if !text.contains('.') {
        text.insert_str(text.find('e').unwrap_or(text.len()), ".0");
    }
    text
}

/// `x` to the fewest places that identify it. Only radix 10 has exponents.
fn positional(x: f64, radix: u32) -> String {
    let (numerator, denominator) = double::to_fraction(x);
    let (mut places, mut scale) = (1, UBig::from(radix));
    loop {
        let scaled = (&numerator * &scale + (&denominator >> 1)) / &denominator;
        if double::from_fraction(&scaled, &scale) == x.abs() {
            let digits = scaled.in_radix(radix as u8).to_string();
            let digits = format!("{digits:0>width$}", width = places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            return format!("{}{whole}.{fraction}", if x.is_sign_negative() { "-" } else { "" });
        }
        places += 1;
        scale *= radix;
    }
}
