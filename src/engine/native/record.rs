//! A unit's entry in the disk cache: the batches compiled for it so far.
//!
//! The key is a hash of the lifted code, so an edited macro, include or library cannot leave stale
//! code. It covers this build too, so the encoding needs no version.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use thence_runtime::Primitive;
use thence_runtime::code::{Classes, Code, EntryPoint, Label, Link, ProcId, Profile};
use xxhash_rust::xxh3::Xxh3;

use crate::back::c::{Member, Speculation};
use crate::back::jit::host_cpu;
use crate::base::cache::Cache;

const SPECULATIONS: [Speculation; 4] =
    [Speculation::OnlyReached, Speculation::Guessing, Speculation::Cautious, Speculation::Nothing];

pub struct Batch {
    pub members: Vec<Member>,
    pub links: Vec<Link>,
    pub entries: Vec<EntryPoint>,
    pub object: Vec<u8>,
}

#[derive(Clone)]
pub struct Record {
    pub key: u128,
    /// In the order in which they are installed.
    pub batches: Vec<Arc<Batch>>,
}

pub fn key(code: &Code) -> u128 {
    let mut hasher = Xxh3::new();
    (env!("THENCE_BUILD_ID"), host_cpu(), &code.procedures, &code.classes).hash(&mut hasher);
    hasher.digest128()
}

/// What earlier runs observed in the procedures of this code that they compiled.
pub fn recorded_profiles(cache: &Cache, code: &Code) -> FxHashMap<ProcId, Profile> {
    let key = key(code);
    let record = cache.load(key).and_then(|bytes| Record::decode(key, &bytes));
    let members = record.iter().flat_map(|record| &record.batches).flat_map(|batch| &batch.members);
    members.map(|member| (member.procedure, member.profile.clone())).collect()
}

impl Record {
    /// Adds a batch, and drops those that later ones have replaced altogether.
    pub fn with(mut self, batch: Arc<Batch>) -> Record {
        self.batches.push(batch);
        let mut covered = rustc_hash::FxHashSet::default();
        self.batches.reverse();
        self.batches.retain(|batch| {
            batch.members.iter().filter(|member| covered.insert(member.procedure)).count() > 0
        });
        self.batches.reverse();
        self
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.list(&self.batches, |out, batch| {
            out.list(&batch.members, |out, member| {
                out.numbers([member.procedure.0, member.speculation as u32]);
                out.list(&member.profile.seen, |out, classes| out.0.push(classes.0));
                out.list(&member.profile.reached, |out, reached| out.0.push(*reached as u8));
            });
            out.list(&batch.links, |out, link| match *link {
                Link::Table(index) => out.numbers([0, index]),
                Link::Procedure(id) => out.numbers([1, id.0]),
                Link::ReturnPoint(id, label) => out.numbers([2, id.0, label.0]),
                Link::Sites => out.numbers([3]),
                Link::Primitive(primitive) => {
                    out.numbers([4]);
                    out.bytes(primitive.name.as_bytes());
                }
            });
            out.list(&batch.entries, |out, point| out.numbers([point.procedure.0, point.label.0]));
            out.bytes(&batch.object);
        });
        out.0
    }

    pub fn decode(key: u128, bytes: &[u8]) -> Option<Record> {
        let batches = Reader(bytes).list(|input| {
            let members = input.list(|input| {
                let (procedure, speculation) =
                    (ProcId(input.number()?), *SPECULATIONS.get(input.number()? as usize)?);
                let seen = input.bytes()?.iter().copied().map(Classes).collect();
                let reached = input.bytes()?.iter().map(|byte| *byte != 0).collect();
                Some(Member { procedure, speculation, profile: Profile { seen, reached } })
            })?;
            let links = input.list(|input| {
                Some(match input.number()? {
                    0 => Link::Table(input.number()?),
                    1 => Link::Procedure(ProcId(input.number()?)),
                    2 => Link::ReturnPoint(ProcId(input.number()?), Label(input.number()?)),
                    3 => Link::Sites,
                    _ => {
                        Link::Primitive(Primitive::find(std::str::from_utf8(input.bytes()?).ok()?)?)
                    }
                })
            })?;
            let entries = input.list(|input| {
                Some(EntryPoint {
                    procedure: ProcId(input.number()?),
                    label: Label(input.number()?),
                })
            })?;
            Some(Arc::new(Batch { members, links, entries, object: input.bytes()?.to_vec() }))
        })?;
        Some(Record { key, batches })
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn numbers<const N: usize>(&mut self, numbers: [u32; N]) {
        self.0.extend(numbers.into_iter().flat_map(u32::to_le_bytes));
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.numbers([bytes.len() as u32]);
        self.0.extend(bytes);
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Writer, &T)) {
        self.numbers([items.len() as u32]);
        items.iter().for_each(|item| write(self, item));
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.0.split_off(..length)
    }

    fn list<T>(&mut self, read: impl Fn(&mut Reader<'a>) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }
}
