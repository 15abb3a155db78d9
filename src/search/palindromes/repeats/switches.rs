//! The names of this search's shortcuts and rare paths. Each is explained where it is taken.

use crate::engine::switches;

switches! {
    /// The plan may choose the sieve for perfect stems.
    plain_sieve, PLAIN_SIEVE = "plain sieve";
    /// The plan may choose seeds.
    seeds, SEEDS = "seeds";
    /// The plan may choose seeds that leave out most positions.
    strides, STRIDES = "seed strides";
    /// The plan may choose seeds that are slow to hash.
    long_seeds, LONG_SEEDS = "long seeds";
    /// All threads share one table of seeds.
    shared_table, SHARED_TABLE = "shared seed table";
    /// A seed with an end that pairs with nothing is left out.
    inert_seeds, INERT_SEEDS = "inert seeds";
    /// A bucket's filter turns a query away.
    bucket_filter, BUCKET_FILTER = "seed filter";
    /// A right seed with the wrong tag is passed over.
    tags, TAGS = "seed tags";
    /// Right seeds that follow the same symbols are skipped together.
    followers, FOLLOWERS = "seed followers";
    /// Seeds with too many mismatches on both sides are dropped.
    flanks, FLANKS = "seed flanks";
    /// A query uses what an earlier one in the same context found.
    shortlists, SHORTLISTS = "seed shortlists";
    /// The scan takes over a stretch in which seeds match too often.
    scan_instead, SCAN_INSTEAD = "scan instead of seeds";
    /// Seeds that have failed repeatedly are not tried for a while.
    rest, REST = "seeds rest";
    /// The scan offers only the sites with few mismatches.
    scan_sieve, SCAN_SIEVE = "scan sieve";
    /// The judge leaps over periodic text in a long helix.
    helix_leap, HELIX_LEAP = "helix leap";
    /// Dense stems are sorted by counting.
    counting_sort, COUNTING_SORT = "stem counting sort";
    /// Only noted: a stretch overflowed, and the rest of its last pivot is searched alone.
    lone_pivot, LONE_PIVOT = "lone pivot";
    /// Only noted: a query met a right seed. Tests count these in place of time.
    meeting, MEETING = "seed meeting";
    /// Only noted: the scan went through one band of sites. Tests count these in place of time.
    band, BAND = "scanned band";
}
