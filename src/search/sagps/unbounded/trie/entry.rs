//! What a table holds for one suffix, in eight bytes.

/// The bits in a key.
pub(super) const KEY_BITS: usize = 30;

/// A suffix: where it starts, and some of its bits.
///
/// ```text
/// bit  63          32  31  30      1   0
///     │    offset    │ 0 │    key    │ cut │
/// ```
///
/// - The *offset* is its position, counted from its table's start. It stands on top, so entries
///   compare as their positions do.
/// - The *key* is [`KEY_BITS`] bits of the suffix, from its leaf's *key depth* on. In a bucket the
///   key depth is that of the partition, since keys are written before buckets exist. Below a node
///   it is the leaf's own depth.
/// - The entry is *cut* if the suffix's stretch ends before its key does. If it is not, all its
///   bits up to the key's end are real symbols, and nobody needs to look up its stretch.
///
/// Because of the zero, the exclusive or of two keys is never all ones, with which `bulk/leaf.rs`
/// marks the entries that it excludes.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry(pub u64);

impl Entry {
    /// The key is the start of `window`.
    #[inline(always)]
    pub fn new(offset: u32, window: u64, is_cut: bool) -> Self {
        Self(u64::from(offset) << 32 | window >> (64 - KEY_BITS) << 1 | u64::from(is_cut))
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The zero, the key and the flag.
    #[inline(always)]
    pub fn low_half(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub fn is_cut(self) -> bool {
        self.0 & 1 != 0
    }

    /// The first `bits` of the key, as a number.
    #[inline(always)]
    pub fn key_start(self, bits: u32) -> usize {
        (self.low_half() >> (KEY_BITS as u32 + 1 - bits)) as usize
    }

    /// How many bits the two keys have in common, from their start.
    #[inline(always)]
    pub fn shared_key_bits(self, other: Self) -> usize {
        // The count must stop at the flag, and leave out the zero above the key.
        ((self.low_half() ^ other.low_half()) | 1).leading_zeros() as usize - 1
    }
}
