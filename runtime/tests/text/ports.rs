use std::fs;

use thence_runtime::{Primitive, Result, Value, Vm};

use crate::decode::utf16;
use crate::{with_vm, written};

fn call(vm: &Vm, name: &str, arguments: &[Value]) -> Result<Value> {
    Primitive::named(name).call(vm, arguments)
}

fn open(vm: &Vm, opener: &str, path: &str) -> Value {
    call(vm, opener, &[vm.heap.string(path).into()]).unwrap()
}

/// All that `reader` gets from a file of these bytes, as written data and the text of errors.
fn drain(vm: &Vm, reader: &str, bytes: &[u8]) -> Vec<String> {
    let path = format!("{}/port é {}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    fs::write(&path, bytes).unwrap();
    let port = open(vm, "%open-input-file", &path);
    fs::remove_file(&path).unwrap();
    std::iter::repeat_with(|| call(vm, reader, &[port]))
        .take_while(|result| !matches!(result, Ok(Value::EOF)))
        .map(|result| result.map_or_else(|error| format!("{error:?}"), written))
        .collect()
}

#[test]
fn characters_and_line_ends_may_straddle_two_reads() {
    with_vm(|vm| {
        for padding in (65_524..65_537).chain(32_760..32_768) {
            let first = "a".repeat(padding);
            let text = format!("{first}🌱\r\né\rb\n");
            let marked = format!("\u{feff}{text}").into_bytes();
            for bytes in [text.clone().into_bytes(), marked, utf16(&text, u16::to_le_bytes)] {
                let lines = [&format!("\"{first}🌱\""), "\"é\"", "\"b\""];
                assert!(drain(vm, "read-line", &bytes) == lines);
                assert!(drain(vm, "read", &bytes) == [&format!("{first}🌱"), "é", "b"]);
            }
            let chars = drain(vm, "read-char", text.as_bytes());
            assert_eq!(chars[padding..][..2], ["#\\🌱", "#\\return"]);
        }
    });
}

#[test]
fn errors_give_their_place_far_into_a_file_and_reading_goes_on() {
    with_vm(|vm| {
        let bytes = ["(a b)\r\n".repeat(30_000).as_bytes(), b"caf\xe9\nz"].concat();
        for (reader, last) in [("read", "z"), ("read-line", "\"z\""), ("read-char", "#\\z")] {
            let results = drain(vm, reader, &bytes);
            let error = results.iter().find(|result| result.contains("code page")).unwrap();
            assert!(error.contains("line 30001, column 4"), "{error}");
            assert_eq!(results.last().unwrap(), last);
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_once() {
    with_vm(|vm| {
        let port = open(vm, "%open-output-file", "/dev/full");
        call(vm, "newline", &[port]).unwrap();
        let message = "cannot write to \"/dev/full\": no space left on device";
        assert_eq!(vm.flush_all().unwrap_err().to_string(), message);
        vm.flush_all().unwrap();
        call(vm, "newline", &[port]).unwrap();
        assert!(call(vm, "close-port", &[port]).is_err());
        assert_eq!(call(vm, "output-port-open?", &[port]).unwrap(), Value::FALSE);
    });
}

#[test]
fn an_interrupt_ends_endless_printing() {
    with_vm(|vm| {
        let port = open(vm, "%open-output-file", "/dev/null");
        vm.heap.signal().send(thence_runtime::heap::Attention::Interrupt);
        let cycle = crate::read(vm, "#0=(a . #0#)");
        assert!(call(vm, "write-simple", &[cycle, port]).unwrap_err().is_interrupt());
    });
}
