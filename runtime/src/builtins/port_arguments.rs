//! Ports as the parameters of primitives.

use std::rc::Rc;

use crate::machine::primitive::Argument;
use crate::machine::streams::{STDIN, STDOUT};
use crate::port::{Content, Input, Output, Port, Side, Windowed};
use crate::{Error, Result, Value, Vm};

macro_rules! port_arguments {
    ($($name:ident $side:ident $content:pat, $expected:literal;)*) => {$(
        pub(crate) struct $name(pub Rc<Windowed<$side>>);

        impl Argument for $name {
            const EXPECTED: &'static str = $expected;

            #[inline]
            fn from_value(value: Value) -> Option<Self> {
                match value.as_resource()? {
                    Port { side: Side::$side(side), content: $content, .. } => Some($name(side.clone())),
                    _ => None,
                }
            }
        }
    )*};
}

port_arguments! {
    AnyInput Input _, "an input port";
    TextInput Input Content::Text | Content::Either, "a textual input port";
    BinaryInput Input Content::Binary | Content::Either, "a binary input port";
    AnyOutput Output _, "an output port";
    TextOutput Output Content::Text | Content::Either, "a textual output port";
    BinaryOutput Output Content::Binary | Content::Either, "a binary output port";
}

macro_rules! defaults {
    ($($name:ident $side:ident $stream:ident;)*) => {$(
        impl $name {
            /// Runs `action` on the port, or on the current one if none was given.
            #[inline]
            pub fn with<T>(
                vm: &Vm,
                port: Option<Self>,
                action: impl FnOnce(&mut $side) -> Result<T>,
            ) -> Result<T> {
                let $name(side) = match port {
                    Some(port) => port,
                    None => current_as(vm, $stream)?,
                };
                action(&mut side.borrow_mut())
            }
        }
    )*};
}

defaults! {
    TextInput Input STDIN;
    BinaryInput Input STDIN;
    AnyOutput Output STDOUT;
    TextOutput Output STDOUT;
    BinaryOutput Output STDOUT;
}

macro_rules! by_character {
    ($($name:ident $side:ident;)*) => {$(
        impl $name {
            /// Like `with`, and lets native code do the next characters by itself.
            #[inline]
            pub fn with_window<T>(
                vm: &Vm,
                port: Option<Self>,
                action: impl FnOnce(&mut $side) -> Result<T>,
            ) -> Result<T> {
                let Some($name(side)) = port else { return $name::with(vm, None, action) };
                let result = action(&mut side.borrow_mut());
                side.open_window();
                result
            }
        }
    )*};
}

by_character! {
    TextInput Input;
    TextOutput Output;
}

fn current_as<T: Argument>(vm: &Vm, stream: usize) -> Result<T> {
    let port = vm.current_port(stream);
    let expected = || format!("the current port to be {}", T::EXPECTED);
    T::from_value(port).ok_or_else(|| Error::wrong_type(&expected(), port))
}

pub(crate) enum AnyPort {
    Input(AnyInput),
    Output(AnyOutput),
}

impl Argument for AnyPort {
    const EXPECTED: &'static str = "a port";

    fn from_value(value: Value) -> Option<Self> {
        let input = AnyInput::from_value(value).map(AnyPort::Input);
        input.or_else(|| AnyOutput::from_value(value).map(AnyPort::Output))
    }
}
