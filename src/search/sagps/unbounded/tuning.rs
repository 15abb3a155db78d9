//! The trie's thresholds, and the switches of the shortcuts. None of them changes a result.

use super::trie::{MAX_PARTITION_LEN, NODE_BITS};
use crate::engine::{Tuning, switches};
use crate::options::Common;

/// The budget has this many steps for each symbol. It is a small part of what the fallback costs,
/// so that little is lost before the change.
const BUDGET: usize = 24;
/// It has this many more for each loop length, since each brings queries of its own.
const BUDGET_PER_LOOP: usize = 8;

/// Tests draw other values, so that short texts take the paths of long ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct TrieTuning {
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
    /// Each table is at least this many times as long as the next. With 7, all the shorter ones
    /// together add at most a sixth to the first.
    pub min_table_ratio: usize,
    /// A table aims at partitions of this many entries, which fit the cache together with a copy.
    pub partition_len: usize,
    /// No trie is built if a partition has more entries.
    pub max_partition_len: usize,
    /// A partition aims at buckets of one to four times this many entries. Smaller ones would often
    /// have no allowed entry, and larger ones take longer to scan.
    pub bucket_len: usize,
    /// A leaf with more entries is divided by a node, if that is affordable. Scanning fewer takes
    /// less time than the cache misses of a node.
    pub leaf_len: usize,
    /// Nodes may take this many `u32`s for every 16 entries below them. With 16, they take at most
    /// half the memory of those entries.
    pub words_per_16_entries: usize,
    /// Copies that agree for so many more bits are divided no further. About seven more levels of
    /// nodes are affordable, and those would not part them.
    pub futile_bits: usize,
    /// A match is remembered when it has been followed for this many bits: four windows.
    pub long_match: usize,
    /// A leap over a tandem repeat is tried only if it may pass this many entries. It costs a
    /// comparison of its own.
    pub min_leap: usize,
    /// A word with no more entries than this is never sought in the text. They are read in about
    /// the time that a scan takes to set up.
    pub max_unscanned: usize,
    /// A scan is abandoned when the ties lie this many times further apart than expected.
    pub scan_patience: usize,
    /// A word with no more entries than this is never counted in the table of short words.
    pub max_untabled: usize,
    /// The steps that each query may waste without charge: about what the fallback would take.
    pub free_steps: usize,
    /// The steps for each symbol that all queries together may waste beyond that.
    pub budget: usize,
    pub switches: Switches,
}

impl TrieTuning {
    pub fn new(tuning: Tuning, options: &Common, text_len: usize) -> Self {
        let loops = (options.max_loop - options.min_loop).min(text_len) + 1;
        let budget = BUDGET_PER_LOOP.saturating_mul(loops).saturating_add(BUDGET);
        let mostly_ample = [0, 9999, 9999, 9999, 9999, 9999];
        Self {
            vectors: tuning.vectors,
            min_table_ratio: tuning.or_in_tests("min table ratio", 7, &[2, 7]),
            partition_len: tuning.or_in_tests("partition len", 8192, &[1, 8, 8192]),
            max_partition_len: tuning.or_in_tests(
                "max partition",
                MAX_PARTITION_LEN,
                &mostly_ample,
            ),
            bucket_len: tuning.or_in_tests("bucket len", 12, &[1, 2, 5, 1000]),
            leaf_len: tuning.or_in_tests("leaf len", 128, &[1, 2, 5, 250]),
            words_per_16_entries: tuning.or_in_tests("node words", 16, &[0, 200, 10_000]),
            futile_bits: tuning.or_in_tests("futile bits", 7 * NODE_BITS, &[8, 7 * NODE_BITS]),
            long_match: tuning.or_in_tests("long match", 224, &[0, 8, 56, 224]),
            min_leap: tuning.or_in_tests("min leap", 16, &[1, 2, 16]),
            max_unscanned: tuning.or_in_tests("max unscanned", 512, &[0, 4, 512]),
            scan_patience: tuning.or_in_tests("scan patience", 8, &[0, 8]),
            max_untabled: tuning.or_in_tests("max untabled", 128, &[0, 4, 128]),
            free_steps: tuning.or_in_tests("free steps", 256, &[0, 20, 1024]),
            budget: tuning.or_in_tests("budget", budget, &[0, 20, 10_000, 10_000]),
            switches: Switches::new(&tuning),
        }
    }

    /// A table this short is a single leaf. Its matches are too short for buckets to settle them.
    pub fn max_undivided_len(&self) -> usize {
        self.leaf_len * 3 / 2
    }
}

switches! {
    /// See `trie/bulk/mod.rs`.
    bulk_queries, BULK_QUERIES = "bulk queries";
    /// See `trie/mod.rs`.
    end_tables, END_TABLES = "end tables";
    /// See `trie/node.rs`.
    nodes, NODES = "nodes";
    /// See `trie/split.rs`.
    futile_nodes, FUTILE_NODES = "futile nodes";
    /// See `trie/ties.rs`.
    long_leaves, LONG_LEAVES = "long leaves";
    /// See `trie/tandem.rs`.
    tandem_leap, TANDEM_LEAP = "tandem leap";
    /// See `trie/matches.rs`.
    long_matches, LONG_MATCHES = "long trie matches";
    /// See `trie/word_scan.rs`.
    word_scan, WORD_SCAN = "word scan";
    /// See `trie/word_counts.rs`.
    word_counts, WORD_COUNTS = "word counts";
    /// See `finisher.rs`.
    symbols_in_trie, SYMBOLS_IN_TRIE = "symbols in trie";
    /// This and the following are only noted, and cannot be turned off. A scan was abandoned.
    abandoned_scan, ABANDONED_SCAN = "abandoned scan";
    /// The trie answered a query on its own.
    single_query, SINGLE_QUERY = "single query";
    /// The lists of each symbol's occurrences answered a query.
    symbol_lists, SYMBOL_LISTS = "symbol lists";
    /// The fallback answered a query.
    fallback, FALLBACK = "trie fallback";
}
