//! The C imports of a program: each becomes one more object file, and names libraries to link.

use std::ffi::OsString;
use std::rc::Rc;

use thence_runtime::Vm;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::foreign::Recipe;
use thence_runtime::source::Span;

use super::{Emit, Request};
use crate::back::foreign;
use crate::base::failure::Result;
use crate::ir::tree::{Expr, Kernel, Kind};

pub struct Import {
    pub recipe: Recipe,
    span: Span,
}

pub fn find(vm: &Vm, bodies: &[Rc<Expr<Kernel>>]) -> Vec<Import> {
    let mut imports = Vec::new();
    for body in bodies {
        body.walk(&mut |expr| {
            if let Some((primitive, [operand])) = expr.as_primitive_call()
                && let ("%c-import", Kind::Constant(text)) = (primitive.name, &operand.kind)
                && let Some(recipe) =
                    text.get().as_string().and_then(|it| Recipe::parse(vm, &it.text()))
            {
                imports.push(Import { recipe, span: expr.span });
            }
        });
    }
    imports
}

impl Import {
    /// The object file that is `number` among all, or its C. Listings leave imports out.
    pub fn output(&self, number: usize, request: &Request) -> Result<Vec<u8>> {
        let refusal = |why| Diagnostic::new(thence_runtime::ErrorKind::General, self.span, why);
        // A listing needs no library, but must not replace one either.
        let libraries = foreign::link_flags(&self.recipe);
        Ok(match request.emit {
            Emit::C => foreign::listing(&self.recipe).into_bytes(),
            Emit::Llvm | Emit::Assembly => Vec::new(),
            Emit::Object | Emit::Executable => {
                libraries.map_err(refusal)?;
                foreign::compile(&self.recipe, request.cpu, Some(number)).map_err(refusal)?.bytes
            }
        })
    }

    /// `output` has reported libraries that make no sense.
    pub fn link_flags(&self) -> Vec<OsString> {
        foreign::link_flags(&self.recipe).unwrap_or_default()
    }
}
