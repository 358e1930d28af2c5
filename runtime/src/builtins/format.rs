//! `format`: SRFI 28, with a destination and the directives for radixes.

use super::port_arguments::TextOutput;
use super::strings::from_text;
use crate::data::number;
use crate::machine::primitive::{Argument, Rest, primitives};
use crate::memory::value::Str;
use crate::port::Output;
use crate::print::Style;
use crate::{Error, ErrorKind, Result, Value, Vm};

primitives! {
    /// Fills in ~a ~s ~d ~b ~o ~x ~% and ~~. Returns the string, or prints it if #t or a port comes first.
    "format" (template object) => format;
}

fn format(vm: &Vm, first: Value, rest: Rest) -> Result<Value> {
    if let Some(template) = first.as_string() {
        return fill(vm, template, rest.values(), |text| from_text(vm, text).map(Value::from));
    }
    let port = TextOutput::from_value(first);
    if port.is_none() && first.as_boolean().is_none() {
        return Err(Error::wrong_type("a format string, #t, #f or a textual output port", first));
    }
    let Some((&template, objects)) = rest.values().split_first() else {
        return Err(Error::new(ErrorKind::Arity, "expected a format string after", &[first]));
    };
    let template = template
        .as_string()
        .ok_or_else(|| Error::wrong_type("a format string as argument 2", template))?;
    fill(vm, template, objects, |text| {
        if first == Value::FALSE {
            return from_text(vm, text).map(Value::from);
        }
        TextOutput::with(vm, port, |output| output.write_text(&vm.heap, text))?;
        Ok(Value::UNSPECIFIED)
    })
}

/// Gives `finish` the whole text, so that a faulty template prints nothing.
fn fill(
    vm: &Vm,
    template: Str,
    objects: &[Value],
    finish: impl FnOnce(&str) -> Result<Value>,
) -> Result<Value> {
    let fault = |message: String| Error::new(ErrorKind::General, message, &[template.into()]);
    let (mut out, mut chars, mut wanted) = (Output::to_memory(), template.iter(), 0);
    while let Some(c) = chars.next() {
        if c != '~' {
            out.write_char(&vm.heap, c)?;
            continue;
        }
        let letter = chars.next().ok_or_else(|| fault("a lone ~ ends the string".into()))?;
        match letter.to_ascii_lowercase() {
            '%' => out.write_char(&vm.heap, '\n')?,
            '~' => out.write_char(&vm.heap, '~')?,
            directive @ ('a' | 's' | 'd' | 'b' | 'o' | 'x') => {
                objects.get(wanted).map_or(Ok(()), |o| insert(vm, &mut out, directive, *o))?;
                wanted += 1;
            }
            _ => {
                return Err(fault(format!(
                    "expected ~a ~s ~d ~b ~o ~x ~% or ~~, found ~{letter} in"
                )));
            }
        }
    }
    if wanted != objects.len() {
        let (noun, found) = (if wanted == 1 { "value" } else { "values" }, objects.len());
        return Err(fault(format!("expected {wanted} {noun}, found {found}, for")));
    }
    finish(out.gathered_text().unwrap_or_default())
}

fn insert(vm: &Vm, out: &mut Output, directive: char, object: Value) -> Result<()> {
    let radix = match directive {
        'a' => return out.print(&vm.heap, object, Style::Display),
        's' => return out.print(&vm.heap, object, Style::Write),
        'b' => 2,
        'o' => 8,
        'x' => 16,
        _ => 10,
    };
    if !number::is_number(object) {
        return Err(Error::wrong_type(&format!("a number for ~{directive}"), object));
    }
    out.write_text(&vm.heap, &number::format(object, radix))
}
