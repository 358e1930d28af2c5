//! A unit's entry in the disk cache: the batches compiled for it so far.
//!
//! The key is a hash of the lifted code, so an edited macro, include or library cannot leave stale
//! code. It covers this build too, so the encoding needs no version.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use thence_runtime::code::{Code, EntryPoint, Link, ProcId, Profile};
use xxhash_rust::xxh3::Xxh3;

use crate::back::c::Member;
use crate::back::jit::host_cpu;
use crate::base::cache::Cache;

#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub members: Vec<Member>,
    pub links: Vec<Link>,
    pub entries: Vec<EntryPoint>,
    #[serde(with = "serde_bytes")]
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
        postcard::to_allocvec(&self.batches).expect("a vector takes any batch")
    }

    pub fn decode(key: u128, bytes: &[u8]) -> Option<Record> {
        Some(Record { key, batches: postcard::from_bytes(bytes).ok()? })
    }
}
