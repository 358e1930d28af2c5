//! The primitives, one table to a topic.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::machine::primitive::Primitive;

mod bytevectors;
mod characters;
mod control;
mod equivalence;
mod errors;
mod foreign;
mod format;
mod hooks;
mod input;
mod lists;
mod numbers;
mod output;
mod pairs;
mod plisp;
mod port_arguments;
mod ports;
mod records;
mod strings;
mod symbols;
mod system;
mod tables;
mod variables;
mod vectors;

pub use system::FEATURES;
pub(crate) use tables::{custom_hash, hash_arguments};

static TABLES: &[&[Primitive]] = &[
    // One table to a line.
    bytevectors::TABLE,
    characters::TABLE,
    control::TABLE,
    equivalence::TABLE,
    errors::TABLE,
    foreign::TABLE,
    format::TABLE,
    hooks::TABLE,
    input::TABLE,
    lists::TABLE,
    numbers::arithmetic::TABLE,
    numbers::bitwise::TABLE,
    numbers::conversion::TABLE,
    numbers::division::TABLE,
    numbers::elementary::TABLE,
    numbers::predicates::TABLE,
    numbers::random::TABLE,
    output::TABLE,
    pairs::TABLE,
    plisp::TABLE,
    ports::TABLE,
    records::TABLE,
    strings::TABLE,
    symbols::TABLE,
    system::TABLE,
    tables::TABLE,
    variables::TABLE,
    vectors::TABLE,
];

impl Primitive {
    pub fn all() -> impl Iterator<Item = &'static Primitive> {
        TABLES.iter().copied().flatten()
    }

    pub fn find(name: &str) -> Option<&'static Primitive> {
        static BY_NAME: LazyLock<FxHashMap<&str, &Primitive>> = LazyLock::new(|| {
            Primitive::all().map(|primitive| (primitive.name, primitive)).collect()
        });
        BY_NAME.get(name).copied()
    }

    /// A primitive that the compiler itself relies on.
    pub fn named(name: &str) -> &'static Primitive {
        Primitive::find(name).unwrap_or_else(|| panic!("there is no primitive {name}"))
    }
}

/// By its name.
impl Serialize for Primitive {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.name.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for &'static Primitive {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Primitive::find(<&str>::deserialize(input)?)
            .ok_or_else(|| de::Error::custom("no such primitive"))
    }
}
