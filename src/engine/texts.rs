//! Forgetting the texts that were typed or given to `eval`, once nothing points into them.
//!
//! A span owns nothing, so this traces: it finds the spans in the code that is alive, and in what
//! an image would hold of the expander's state.

use std::rc::Rc;

use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::serial::Places;

use super::{Engine, Unrun};
use crate::front::expand::TopLevel;
use crate::front::expand::saved::{Digests, Encoder, Part};

impl Engine {
    /// To be told the length of each text before it is evaluated. Whoever evaluates one must hold its source.
    pub fn admit_text(&self, bytes: usize) {
        // Dead code holds its text until the next full collection, so texts must bring that about.
        self.vm.heap.charge(bytes);
        if self.vm.sources.is_sweep_due() {
            let _in_use = self.sources_in_use();
            self.vm.sources.sweep();
        }
    }

    fn sources_in_use(&self) -> Places {
        let (vm, places) = (&self.vm, Places::default());
        let mark = |span| _ = places.encode(vm, span);
        for unit in vm.living_units() {
            unit.code.sites.iter().for_each(|site| mark(site.span));
            unit.code.procedures.iter().for_each(|procedure| mark(procedure.span));
        }
        vm.heap.each_resource(|rejection: &Diagnostic| {
            mark(rejection.span);
            rejection.related.iter().for_each(|(span, _)| mark(*span));
        });
        let mut parts = vec![Part::Top(self.program_top())];
        vm.heap.each_resource(|top: &Rc<TopLevel>| parts.push(Part::Top(top.clone())));
        vm.heap.each_resource(|Unrun(forms): &Unrun| parts.push(Part::Forms(forms.clone())));
        let mut encoder = Encoder::new(vm, &places);
        encoder.environment(&self.expander, self.prompt(), &Digests::default());
        parts.iter().for_each(|part| _ = encoder.part(part));
        drop(encoder);
        places
    }
}
