//! The crate's one error type.

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why a search was refused or could not go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option, or a combination of options, is not allowed.
    #[error("{message}")]
    InvalidOption {
        /// The option to change.
        option: &'static str,
        /// What is wrong, and how to mend it.
        message: String,
    },
    /// The text is too long to index.
    #[error(
        "the text has {len} symbols, but a search with an unbounded gap can index at most \
         {limit}; set max_gap to search a text of any length"
    )]
    TextTooLong {
        /// The length of the text.
        len: usize,
        /// The greatest length allowed.
        limit: usize,
    },
    /// The text has more distinct symbols than 32 bits can number.
    #[error("the text has more than 4 billion distinct symbols")]
    AlphabetTooLarge,
    /// A large allocation failed.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the failed request.
        bytes: usize,
    },
    /// An [`Interrupt`](crate::Interrupt) stopped the search.
    #[error("the search was interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn check_len(len: usize, limit: usize) -> Result<()> {
        if len > limit { Err(Self::TextTooLong { len, limit }) } else { Ok(()) }
    }

    pub(crate) fn option(option: &'static str, message: impl Into<String>) -> Self {
        Self::InvalidOption { option, message: message.into() }
    }
}
