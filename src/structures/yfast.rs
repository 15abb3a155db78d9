//! The Y-fast trie.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::OrderedSet;
use crate::error::Result;
use crate::runtime::memory;

/// More than a member's share of a half-empty tree.
const BYTES_PER_MEMBER: usize = 32;

/// An [`OrderedSet`] with expected amortised O(log log U) per operation and O(m) space, for `m`
/// members from a universe of `U`.
///
/// The members are in balanced trees of Θ(log U) each. The trees' lower bounds form a binary trie
/// whose nodes are in a hash table, so a binary search over prefix lengths finds a key's tree.
/// Adding a bound costs O(log U), but that happens only when a full tree splits. Willard,
/// "Log-logarithmic worst-case range queries are possible in space Θ(N)", 1983.
#[derive(Debug)]
pub struct YFastTrie {
    bits: u32,
    /// For each prefix of a bound, the first and last bucket below it.
    trie: HashMap<u64, (u32, u32)>,
    /// The first has the bound 0, and is the only one that can be empty.
    buckets: Vec<Bucket>,
    headroom: memory::Headroom,
}

/// The members from `bound` up to the next bucket's.
#[derive(Debug, Default)]
struct Bucket {
    bound: u32,
    previous: Option<u32>,
    next: Option<u32>,
    members: BTreeSet<u32>,
}

impl YFastTrie {
    /// The top `len` bits of `key`, behind a one that tells the lengths apart.
    #[inline]
    fn prefix(&self, key: u32, len: u32) -> u64 {
        (1 << self.bits | u64::from(key)) >> (self.bits - len)
    }

    fn bucket_of(&self, key: u32) -> usize {
        let (mut present, mut absent) = (0, self.bits + 1);
        let mut below = self.trie[&self.prefix(key, 0)];
        while absent - present > 1 {
            let len = present.midpoint(absent);
            match self.trie.get(&self.prefix(key, len)) {
                Some(&buckets) => (present, below) = (len, buckets),
                None => absent = len,
            }
        }
        // The key leaves the trie here, so the bounds below are all on one side of it.
        let first = &self.buckets[below.0 as usize];
        first.previous.filter(|_| key < first.bound).unwrap_or(below.1) as usize
    }

    /// Adds the prefixes of the newest bucket's bound to the trie.
    fn add_bound(&mut self) -> Result<()> {
        let new = self.buckets.len() as u32 - 1;
        let out_of_memory = memory::out_of_memory::<[u64; 4]>(self.trie.len());
        self.trie.try_reserve(self.bits as usize + 1).map_err(|_| out_of_memory)?;
        let bound = |bucket: u32| self.buckets[bucket as usize].bound;
        for len in 0..=self.bits {
            let prefix = self.prefix(bound(new), len);
            let (first, last) = self.trie.entry(prefix).or_insert((new, new));
            *first = std::cmp::min_by_key(*first, new, |&bucket| bound(bucket));
            *last = std::cmp::max_by_key(*last, new, |&bucket| bound(bucket));
        }
        Ok(())
    }

    fn split(&mut self, full: usize, bound: u32) -> Result<()> {
        let (new, bucket) = (Some(self.buckets.len() as u32), &mut self.buckets[full]);
        let (members, next) =
            (bucket.members.split_off(&bound), std::mem::replace(&mut bucket.next, new));
        if let Some(next) = next {
            self.buckets[next as usize].previous = new;
        }
        memory::push(
            &mut self.buckets,
            Bucket { bound, previous: Some(full as u32), next, members },
        )?;
        self.add_bound()
    }
}

impl OrderedSet for YFastTrie {
    fn with_universe(universe: u32) -> Result<Self> {
        let (bits, buckets) = (universe.max(1).ilog2() + 1, vec![Bucket::default()]);
        let mut set =
            Self { bits, trie: HashMap::default(), buckets, headroom: memory::Headroom::default() };
        set.add_bound()?;
        Ok(set)
    }

    fn insert(&mut self, key: u32) -> Result<()> {
        self.headroom.claim(BYTES_PER_MEMBER)?;
        let (bucket, half) = (self.bucket_of(key), self.bits as usize);
        let members = &mut self.buckets[bucket].members;
        members.insert(key);
        if members.len() > 2 * half
            && let Some(&median) = members.iter().nth(half)
        {
            self.split(bucket, median)?;
        }
        Ok(())
    }

    fn predecessor(&self, key: u32) -> Option<u32> {
        let bucket = &self.buckets[self.bucket_of(key)];
        let inside = bucket.members.range(..key).next_back();
        inside.or_else(|| self.buckets[bucket.previous? as usize].members.last()).copied()
    }

    fn successor(&self, key: u32) -> Option<u32> {
        let bucket = &self.buckets[self.bucket_of(key)];
        let inside = bucket.members.range(key + 1..).next();
        inside.or_else(|| self.buckets[bucket.next? as usize].members.first()).copied()
    }
}
