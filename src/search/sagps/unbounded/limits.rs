//! The sizes and thresholds of the trie.

use crate::engine::Tuning;

/// None changes a result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
    /// Each table is at least this many times as long as the next.
    pub min_table_ratio: usize,
    /// A table aims at partitions of this many entries.
    pub partition_len: usize,
    /// The trie gives up on a partition with more. A slot has 24 bits for a place in one.
    pub max_partition: usize,
    /// A partition aims at buckets of one to four times this many entries.
    pub bucket_len: usize,
    /// A leaf with more entries is split, while that is affordable.
    pub leaf_len: usize,
    /// Nodes may take this many sixteenths of a word for each entry below them.
    pub node_share: usize,
    /// A match is remembered when it gets this many bits long.
    pub long_match: usize,
    /// The ties of a word with more occurrences may be sought in the text and not in the trie.
    pub frequent: usize,
    /// Such a search is dropped when ties lie this many times further apart than expected.
    pub spacings: usize,
    /// Steps that each query may waste without charge.
    pub free_steps: usize,
    /// Steps per symbol that the trie may waste before the fallback takes over.
    pub budget: usize,
}

impl Limits {
    pub fn new(tuning: Tuning) -> Self {
        const MAX_PARTITION: usize = (1 << 24) - 1;
        Self {
            vectors: tuning.vectors,
            min_table_ratio: tuning.or_in_tests("min table ratio", 7, &[2, 7]),
            partition_len: tuning.or_in_tests("partition len", 1 << 13, &[1, 8, 8192]),
            max_partition: tuning.or_in_tests(
                "max partition",
                MAX_PARTITION,
                &[0, 9999, 9999, 9999, 9999, 9999],
            ),
            bucket_len: tuning.or_in_tests("bucket len", 12, &[1, 2, 5, 1000]),
            leaf_len: tuning.or_in_tests("leaf len", 128, &[1, 2, 5, 250]),
            node_share: tuning.or_in_tests("node share", 16, &[0, 200, 10_000]),
            long_match: tuning.or_in_tests("long match", 224, &[0, 8, 56, 224]),
            frequent: tuning.or_in_tests("frequent", 512, &[0, 4, 512]),
            spacings: tuning.or_in_tests("spacings", 8, &[0, 8]),
            free_steps: tuning.or_in_tests("free steps", 1024, &[0, 20, 1024]),
            budget: tuning.or_in_tests("budget", 128, &[0, 20, 10_000, 10_000]),
        }
    }
}
