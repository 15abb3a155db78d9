//! The public face of a [`Stream`](super::Stream).

/// Defines the lazy iterator that a search returns.
macro_rules! lazy_iterator {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        ///
        /// An item is an error only if memory runs out or the search is interrupted, and then it
        /// is the last. With several threads, `fold` and `for_each` are the fastest ways through
        /// it, as the search goes on while they consume.
        #[must_use = "searches are lazy"]
        pub struct $name<'a>(pub(crate) $crate::stream::Stream<'a, $item>);

        impl $name<'_> {
            /// Lets `interrupt` stop the search.
            pub fn interrupt(mut self, interrupt: $crate::runtime::Interrupt) -> Self {
                self.0.interrupt = interrupt;
                self
            }

            /// Keeps items that do not overlap, in text order. They are chosen greedily: the best
            /// first (by arm, energy or score), then the shortest span, then the leftmost. The gap
            /// must be bounded.
            pub fn best(mut self) -> $crate::error::Result<Self> {
                self.0.keep_best()?;
                Ok(self)
            }

            /// Counts the remaining items, faster than iterating would.
            pub fn total(mut self) -> $crate::error::Result<u128> {
                self.0.total()
            }
        }

        impl Iterator for $name<'_> {
            type Item = $crate::error::Result<$item>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                self.0.next().transpose()
            }

            fn fold<A, F: FnMut(A, Self::Item) -> A>(self, folded: A, step: F) -> A {
                self.0.fold(folded, step)
            }
        }

        impl std::iter::FusedIterator for $name<'_> {}

        impl std::fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use lazy_iterator;
