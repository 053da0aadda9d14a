//! The signature table: applications by their function and the classes of their arguments.
//!
//! A merge adds entries and removes none. An outdated entry does no harm, since a lookup compares the present classes,
//! and it is right again once the merge is undone. Entries leave last in, first out, so each is then the first of its
//! bucket, and backtracking hashes nothing.

use super::node::NodeId;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    hash: u64,
    node: NodeId,
    /// The entry that was first in the bucket before it.
    next: u32,
}

#[derive(Debug)]
pub(super) struct Signatures {
    /// Their number is a power of two.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Signatures {
    fn default() -> Self {
        Self { buckets: vec![NONE; 64], entries: Vec::new() }
    }
}

impl Signatures {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn bucket(&self, hash: u64) -> usize {
        (hash >> 32) as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub fn find(&self, hash: u64, is_twin: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let mut next = self.buckets[self.bucket(hash)];
        while let Some(entry) = self.entries.get(next as usize) {
            if entry.hash == hash && is_twin(entry.node) {
                return Some(entry.node);
            }
            next = entry.next;
        }
        None
    }

    #[inline]
    pub fn insert(&mut self, hash: u64, node: NodeId) {
        if 2 * self.entries.len() >= self.buckets.len() {
            self.grow();
        }
        self.push(hash, node);
    }

    #[inline]
    fn push(&mut self, hash: u64, node: NodeId) {
        let bucket = self.bucket(hash);
        let next = std::mem::replace(&mut self.buckets[bucket], self.entries.len() as u32);
        self.entries.push(Entry { hash, node, next });
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![NONE; 4 * self.buckets.len()];
        for Entry { hash, node, .. } in std::mem::take(&mut self.entries) {
            self.push(hash, node);
        }
    }

    pub fn truncate(&mut self, length: usize) {
        let mask = self.buckets.len() - 1;
        for entry in self.entries.drain(length..).rev() {
            self.buckets[(entry.hash >> 32) as usize & mask] = entry.next;
        }
    }
}
