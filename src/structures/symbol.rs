//! The symbols that suffixes are made of.

/// A symbol of an integer alphabet: `u8` or `u32`.
pub trait Symbol: bytemuck::Pod + Ord + Into<u32> + Send + Sync + sealed::Sealed {
    /// The symbol with as many of the low bits of `value` as fit.
    fn truncate(value: u32) -> Self;

    /// The symbol as an index into a table.
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u32 {}
}

impl Symbol for u8 {
    #[inline]
    fn truncate(value: u32) -> Self {
        value as u8
    }
}

impl Symbol for u32 {
    #[inline]
    fn truncate(value: u32) -> Self {
        value
    }
}

/// The length of the longest common prefix, found eight bytes at a time.
#[inline]
pub(crate) fn common_prefix<S: Symbol>(a: &[S], b: &[S]) -> usize {
    let words = |symbols| bytemuck::cast_slice::<S, u8>(symbols).as_chunks::<8>().0;
    let mut bytes = 0;
    for (&a, &b) in words(a).iter().zip(words(b)) {
        let differing = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if differing != 0 {
            return (bytes + differing.trailing_zeros() as usize / 8) / size_of::<S>();
        }
        bytes += 8;
    }
    let equal = bytes / size_of::<S>();
    equal + a[equal..].iter().zip(&b[equal..]).take_while(|(a, b)| a == b).count()
}
