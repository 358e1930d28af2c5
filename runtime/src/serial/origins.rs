//! A unit's data for the debugger. The reader checks only that each chain of scopes ends: the
//! debugger trusts no index in it.

use super::code::{CodeReader, CodeWriter, primitive};
use super::read::immediate;
use super::write::write_immediate;
use super::{Input, Output, damaged};
use crate::Result;
use crate::machine::code::origins::*;
use crate::machine::code::{Code, Site};
use crate::memory::value::Immediate;

const KINDS: [LambdaKind; 3] = [LambdaKind::Global, LambdaKind::Local, LambdaKind::Part];

fn tagged(out: &mut Output, tag: u8, number: u32) {
    out.byte(tag);
    out.wide(number.into())
}

impl CodeWriter<'_> {
    pub(super) fn origins(&mut self, out: &mut Output, code: &Code) {
        let Origins { scopes, became, copies, splices, layouts } = &code.origins;
        let is_written = self.has_origins && !layouts.is_empty();
        out.byte(is_written.into());
        if !is_written {
            return;
        }
        code.sites.iter().for_each(|site| out.number(site.scope.index()));
        out.list(scopes, |out, scope| {
            out.number(scope.outer.index());
            self.addition(out, &scope.adds)
        });
        out.list(became, |out, holder| {
            out.byte(holder.is_some().into());
            holder.inspect(|holder| self.holder(out, *holder));
        });
        let write_all =
            |out: &mut Output, all: &[Origin]| out.list(all, |out, it| out.number(it.index()));
        out.list(copies, |out, copy| {
            out.number(copy.first.index());
            write_all(out, &copy.originals)
        });
        out.list(splices, |out, (entry, returns)| {
            out.number(entry.index());
            match *returns {
                Returns::As(host) => tagged(out, 0, host.0),
                Returns::Within(host) => tagged(out, 1, host.0),
                Returns::After(span, scope) => {
                    tagged(out, 2, scope.0);
                    self.span(out, span)
                }
                Returns::Unknown => tagged(out, 3, 0),
            }
        });
        out.list(layouts, |out, layout| {
            out.number(layout.entry.index());
            out.list(&layout.variables, |out, origin| out.optional(origin.map(Origin::index)));
            write_all(out, &layout.captured)
        });
    }

    fn addition(&mut self, out: &mut Output, addition: &Addition) {
        match addition {
            Addition::Variable(variable) => {
                tagged(out, 0, variable.cells.into());
                self.name(out, variable.name.as_deref());
                [variable.is_written, variable.is_argument]
                    .iter()
                    .for_each(|it| out.byte((*it).into()));
                self.span(out, variable.definition);
                self.holder(out, variable.holder)
            }
            Addition::Lambda(lambda) => {
                tagged(out, 1, lambda.parameters);
                self.name(out, lambda.shown_as.as_deref());
                self.span(out, lambda.span);
                out.number(KINDS.iter().position(|kind| *kind == lambda.kind).unwrap_or(0));
                [lambda.rest, lambda.is_instrumented].iter().for_each(|it| out.byte((*it).into()));
                self.holder(out, lambda.closure)
            }
            Addition::Copied(copy) => tagged(out, 2, copy.0),
            Addition::Content(cell, holder) => {
                tagged(out, 3, cell.0);
                self.holder(out, *holder)
            }
        }
    }

    fn holder(&mut self, out: &mut Output, holder: Holder) {
        match holder {
            Holder::Var(var) => tagged(out, 0, var.0),
            Holder::Constant(index) => tagged(out, 1, index),
            Holder::Closure(entry) => tagged(out, 2, entry.0),
            Holder::Immediate(value) => {
                out.byte(3);
                write_immediate(out, value.value())
            }
            Holder::Primitive(primitive) => {
                out.byte(4);
                self.name(out, Some(primitive.name))
            }
            Holder::Lost => out.byte(5),
        }
    }
}

impl CodeReader<'_> {
    pub(super) fn origins(&mut self, input: &mut Input, sites: &mut [Site]) -> Result<Origins> {
        let mut origins = Origins::default();
        if !self.format.has_origins() || !input.flag()? {
            return Ok(origins);
        }
        for site in sites {
            site.scope = ScopeId(input.small()?);
        }
        for earlier in 0..input.count()? {
            let outer = ScopeId::new(input.below(earlier + 1, "an earlier scope")?);
            origins.extend(outer, self.addition(input)?);
        }
        origins.became =
            input.list(|input| input.flag()?.then(|| self.holder(input)).transpose())?;
        let read_all = |input: &mut Input| input.list(|input| input.small().map(Origin));
        origins.copies = input.list(|input| {
            Ok(Duplicate { first: Origin(input.small()?), originals: read_all(input)? })
        })?;
        origins.splices = input.list(|input| {
            let (entry, tag, scope) = (input.small()?, input.byte()?, ScopeId(input.small()?));
            let returns = match tag {
                0 => Returns::As(scope),
                1 => Returns::Within(scope),
                2 => Returns::After(self.places.read_span(input)?, scope),
                _ => Returns::Unknown,
            };
            Ok((ScopeId(entry), returns))
        })?;
        origins.layouts = input.list(|input| {
            let entry = ScopeId(input.small()?);
            let origin = |input: &mut Input| input.optional(u32::MAX as usize, "a variable");
            let variables = input.list(|input| Ok(origin(input)?.map(Origin::new)))?;
            Ok(Layout { entry, variables, captured: read_all(input)? })
        })?;
        Ok(origins)
    }

    fn addition(&mut self, input: &mut Input) -> Result<Addition> {
        Ok(match (input.byte()?, input.small()?) {
            (0, cells @ 0..=2) => Addition::Variable(Variable {
                cells: cells as u8,
                name: self.name(input)?,
                is_written: input.flag()?,
                is_argument: input.flag()?,
                definition: self.places.read_span(input)?,
                holder: self.holder(input)?,
            }),
            (1, parameters) => Addition::Lambda(Lambda {
                parameters,
                shown_as: self.name(input)?,
                span: self.places.read_span(input)?,
                kind: *input.one_of(&KINDS, "a kind of procedure")?,
                rest: input.flag()?,
                is_instrumented: input.flag()?,
                closure: self.holder(input)?,
            }),
            (2, copy) => Addition::Copied(CopyId(copy)),
            (3, cell) => Addition::Content(Origin(cell), self.holder(input)?),
            _ => return Err(damaged("a link of a scope")),
        })
    }

    fn holder(&mut self, input: &mut Input) -> Result<Holder> {
        Ok(match input.byte()? {
            0 => Holder::Var(Origin(input.small()?)),
            1 => Holder::Constant(input.small()?),
            2 => Holder::Closure(ScopeId(input.small()?)),
            3 => match immediate(self.vm, input.byte()?, input)? {
                value if value.is_pointer() => Holder::Lost,
                value => Holder::Immediate(Immediate::new(value)),
            },
            4 => {
                let known = self.name(input)?.and_then(|name| primitive(&name).ok());
                known.map_or(Holder::Lost, Holder::Primitive)
            }
            5 => Holder::Lost,
            _ => return Err(damaged("the holder of a variable")),
        })
    }
}
