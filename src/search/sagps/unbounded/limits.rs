//! The sizes and thresholds of the index.

use crate::engine::Tuning;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
    /// The most bits in a key of the radix index.
    pub max_key_bits: u32,
    /// The radix index aims at partitions of this many entries.
    pub partition_len: usize,
    /// It aims at buckets of one to two times this many.
    pub bucket_len: usize,
    /// A bucket with more entries is sorted by key, and not glanced at.
    pub small_bucket: usize,
    /// Entries with equal keys are sorted by their text when there are this many.
    pub crowd: usize,
    /// How many symbols that sort looks at. At least 64, the most that a key can hold.
    pub crowd_depth: usize,
    /// Steps per symbol that the radix index may waste before the fallback takes over.
    pub patience: usize,
}

impl Limits {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            vectors: tuning.vectors,
            max_key_bits: tuning.or_in_tests(56, &[1, 3, 7, 12, 56]),
            partition_len: tuning.or_in_tests(1 << 14, &[1, 8, 8192]),
            bucket_len: tuning.or_in_tests(20, &[1, 2, 3, 5, 8]),
            small_bucket: tuning.or_in_tests(512, &[0, 4, 256]),
            crowd: tuning.or_in_tests(8, &[2, 3, 4]),
            crowd_depth: tuning.or_in_tests(256, &[64]),
            patience: tuning.or_in_tests(128, &[0, 1, 1000]),
        }
    }
}
