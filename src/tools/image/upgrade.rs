//! From the roots of an earlier format to those of the current one, so that the decoders know only
//! that. The roots are plain data. A change to their grammar adds a rewrite to the last step here,
//! and one to the bytes beneath them a method to `Format`.

use thence_runtime::serial::{Format, Graph};
use thence_runtime::{Value, Vm};

/// It leaves alone what it does not recognise, for the decoders to refuse.
type Step = fn(&Vm, &mut Graph) -> Option<()>;

/// Each with the format that it leads to.
const STEPS: [(Format, Step); 1] = [(Format::Two, to_format_2)];

/// This is a safepoint.
pub fn image(vm: &Vm, graph: &mut Graph) {
    for (format, step) in STEPS {
        if graph.format < format {
            step(vm, graph);
            graph.format = format;
            // The decoders rely on all of the data being old.
            vm.collect(false);
        }
    }
}

/// One digest covered all the built-in libraries, and says nothing about any one of them.
fn to_format_2(vm: &Vm, graph: &mut Graph) -> Option<()> {
    const DIGESTS: usize = 3;
    let environment = graph.roots.first()?.get().as_vector().filter(|it| it.len() > DIGESTS)?;
    environment.set(&vm.heap, DIGESTS, vm.heap.vector(Vec::<Value>::new()).into());
    Some(())
}
