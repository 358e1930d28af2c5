//! Parameter objects. Slots: the value outside any `parameterize`, and the converter or `#f`.

use super::dispatch::thence_parameter;
use super::{Descriptor, Next, Register, Role};
use crate::memory::value::{Closure, Pair};
use crate::{Heap, Value, Vm};

const fn descriptor() -> Descriptor {
    Descriptor::with_stub(Role::Parameter, 2, thence_parameter)
}

static PARAMETER: Descriptor = descriptor();

/// Those of the current ports, which differ only in that they have names.
static STANDARD: [(Descriptor, &str); 3] = [
    (descriptor(), "current-input-port"),
    (descriptor(), "current-output-port"),
    (descriptor(), "current-error-port"),
];

pub(super) fn name(descriptor: &Descriptor) -> &'static str {
    let standard = STANDARD.iter().find(|(it, _)| std::ptr::eq(it, descriptor));
    standard.map_or("parameter", |(_, name)| name)
}

/// Slot: a parameter, which is set to what its converter returns.
pub(super) static CONVERT: Descriptor = Descriptor::new(Role::Frame("convert", converted), 1);

fn converted(vm: &Vm, value: Value) -> Next {
    let [parameter] = vm.pop_frame();
    // A damaged image could hold anything here.
    let parameter =
        parameter.as_closure().filter(|it| matches!(it.descriptor().role, Role::Parameter));
    parameter.inspect(|parameter| vm.set_parameter(*parameter, value));
    Next::Return(Value::UNSPECIFIED)
}

/// `converter` is a procedure, or `#f` for none.
pub(crate) fn make_parameter(heap: &Heap, value: Value, converter: Value) -> Closure {
    heap.closure(&PARAMETER, [value, converter])
}

impl Closure {
    /// The parameter that holds the current input (0), output (1) or error (2) port.
    pub(crate) fn current_port(heap: &Heap, stream: usize, port: Value) -> Closure {
        heap.closure(&STANDARD[stream].0, [port, Value::FALSE])
    }
}

impl Vm {
    fn parameter_binding(&self, parameter: Closure) -> Option<Pair> {
        let bindings = self.register(Register::Parameters).pairs();
        bindings.filter_map(|pair| pair.car().as_pair()).find(|b| b.car() == parameter.value())
    }

    pub fn parameter_value(&self, parameter: Closure) -> Value {
        self.parameter_binding(parameter).map_or_else(|| parameter.get(0), |binding| binding.cdr())
    }

    fn set_parameter(&self, parameter: Closure, value: Value) {
        match self.parameter_binding(parameter) {
            Some(binding) => binding.set_cdr(&self.heap, value),
            None => parameter.set(&self.heap, 0, value),
        }
    }

    /// With no argument a parameter gives its value. With one it is set, as in SRFI 39.
    pub(super) fn call_parameter(&self, parameter: Closure) -> Next {
        if self.argument_count() == 0 {
            return Next::Return(self.parameter_value(parameter));
        }
        let (value, converter) = (self.argument_buffer()[0].get(), parameter.get(1));
        if converter == Value::FALSE {
            self.set_parameter(parameter, value);
            return Next::Return(Value::UNSPECIFIED);
        }
        self.push_frame(&CONVERT, [parameter.value()]);
        self.tail_call(converter, [value])
    }
}
