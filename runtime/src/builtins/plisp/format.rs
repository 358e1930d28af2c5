//! `format`, whose directives are those of C's `printf`.

use std::io::Write;
use std::iter::Peekable;
use std::str::Chars;

use super::text;
use crate::data::number;
use crate::memory::value::{List, Str};
use crate::{Error, ErrorKind, Result, Value, Vm};

/// The most that Rust's formatting takes.
const MOST_DIGITS: usize = u16::MAX as usize - 8;

struct Directive {
    flags: String,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

fn invalid(expected: &str, found: Value) -> Error {
    Error::wrong_type(expected, found).within("format")
}

pub(super) fn format(vm: &Vm, control: Value, arguments: List) -> Result<Str> {
    let template = text(control).ok_or_else(|| invalid("a control string", control))?;
    let is_printable = |value: Value| {
        number::is_number(value) || value.as_char().is_some() || text(value).is_some()
    };
    if let Some(other) = arguments.iter().find(|value| !is_printable(*value)) {
        return Err(invalid("a number, a character or a string", other));
    }
    let (mut out, mut chars, mut arguments) =
        (String::new(), template.chars().peekable(), arguments.iter());
    while let Some(c) = chars.next() {
        if c != '%' || chars.next_if_eq(&'%').is_some() {
            out.push(c);
            continue;
        }
        let directive = Directive::parse(&mut chars)
            .ok_or_else(|| invalid("directives such as %d, %5.2f, %c, %s and %%", control))?;
        let argument = arguments
            .next()
            .ok_or_else(|| invalid("an argument for each directive of", control))?;
        vm.heap.reserve(out.len().saturating_add(directive.width), size_of::<char>())?;
        out += &directive.apply(argument)?;
    }
    Ok(vm.heap.string(&out))
}

pub(super) fn write(_: &Vm, descriptor: usize, text: Str) -> Result<()> {
    let file = std::fs::OpenOptions::new().append(true).open(format!("/dev/fd/{descriptor}"));
    file.and_then(|mut file| file.write_all(text.text().as_bytes())).map_err(|_| {
        Error::new(
            ErrorKind::Type,
            "expected an open file descriptor, found",
            &[Value::index(descriptor)],
        )
    })
}

/// As `%e` writes it.
fn scientific(x: f64, precision: usize) -> (String, i32) {
    let text = format!("{x:.precision$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned(), exponent.parse().unwrap_or(0))
}

impl Directive {
    fn parse(chars: &mut Peekable<Chars>) -> Option<Directive> {
        let run = |chars: &mut Peekable<Chars>, of: &str| -> String {
            std::iter::from_fn(|| chars.next_if(|c| of.contains(*c))).collect()
        };
        let number = |chars: &mut Peekable<Chars>| {
            ("0".to_owned() + &run(chars, "0123456789")).parse::<usize>().ok()
        };
        let (flags, width) = (run(chars, "-+ 0#"), number(chars)?);
        let precision = match chars.next_if_eq(&'.') {
            Some(_) => Some(number(chars).filter(|digits| *digits <= MOST_DIGITS)?),
            None => None,
        };
        run(chars, "lh");
        let letter = chars.next().filter(|c| "diuxXofFeEgGcs".contains(*c))?;
        Some(Directive { flags, width, precision, letter })
    }

    fn apply(&self, argument: Value) -> Result<String> {
        let mismatch =
            |expected: &str| invalid(&format!("{expected} for %{}", self.letter), argument);
        let (is_negative, digits) = match self.letter {
            'c' => {
                let code = || char::from_u32(argument.as_index()?.try_into().ok()?);
                let c = argument.as_char().or_else(code).ok_or_else(|| mismatch("a character"))?;
                return Ok(self.pad("", &c.to_string(), false));
            }
            's' => {
                let text = text(argument).ok_or_else(|| mismatch("a string"))?;
                let shown: String =
                    text.chars().take(self.precision.unwrap_or(usize::MAX)).collect();
                return Ok(self.pad("", &shown, false));
            }
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => {
                self.integer(argument).ok_or_else(|| mismatch("an integer"))?
            }
            _ => {
                let x = number::to_f64(argument).ok_or_else(|| mismatch("a number"))?;
                (x.is_sign_negative() && !x.is_nan(), self.float(x.abs()))
            }
        };
        let sign = match self.letter {
            _ if is_negative => "-",
            'x' | 'X' if self.flags.contains('#') => "0x",
            'o' if self.flags.contains('#') => "0",
            _ if self.flags.contains('+') => "+",
            _ if self.flags.contains(' ') => " ",
            _ => "",
        };
        let is_integer = "diuxXo".contains(self.letter);
        let text = self.pad(
            sign,
            &digits,
            self.flags.contains('0') && !(is_integer && self.precision.is_some()),
        );
        Ok(if self.letter.is_uppercase() { text.to_uppercase() } else { text })
    }

    fn integer(&self, argument: Value) -> Option<(bool, String)> {
        let value = argument.as_char().map_or(argument, |c| Value::index(c as usize));
        value
            .as_fixnum()
            .map(drop)
            .or(value.is(crate::memory::value::Kind::Bignum).then_some(()))?;
        let radix = match self.letter {
            'x' | 'X' => 16,
            'o' => 8,
            _ => 10,
        };
        let text = number::format(value, radix);
        let (digits, least) = (text.trim_start_matches('-'), self.precision.unwrap_or(0));
        Some((text.starts_with('-'), format!("{digits:0>least$}")))
    }

    fn float(&self, x: f64) -> String {
        let precision = self.precision.unwrap_or(6);
        let with_exponent = |digits: &str, exponent: i32| format!("{digits}e{exponent:+03}");
        match self.letter.to_ascii_lowercase() {
            _ if !x.is_finite() => x.to_string().to_lowercase(),
            'f' => format!("{x:.precision$}"),
            'e' => {
                let (digits, exponent) = scientific(x, precision);
                with_exponent(&digits, exponent)
            }
            _ => {
                let significant = precision.max(1);
                let trim = |digits: &str| match digits.contains('.') && !self.flags.contains('#') {
                    true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
                    false => digits.to_owned(),
                };
                match scientific(x, significant - 1) {
                    (_, exponent) if (-4..significant as i32).contains(&exponent) => {
                        trim(&format!("{x:.*}", (significant as i32 - 1 - exponent) as usize))
                    }
                    (digits, exponent) => with_exponent(&trim(&digits), exponent),
                }
            }
        }
    }

    fn pad(&self, sign: &str, body: &str, with_zeros: bool) -> String {
        let missing = self.width.saturating_sub(sign.len() + body.chars().count());
        match self.flags.contains('-') {
            true => [sign, body, &" ".repeat(missing)].concat(),
            false if with_zeros => [sign, &"0".repeat(missing), body].concat(),
            false => [&" ".repeat(missing), sign, body].concat(),
        }
    }
}
