//! Stems with no gap: inverted and mirror repeats.

mod exact;
mod hit;
mod options;
#[cfg(test)]
mod tests;

pub use hit::Palindrome;
pub use options::PalindromeOptions;

use crate::engine::Tuning;
use crate::stream::best::{LONG_ARM, Scout};
use crate::stream::{BoxedSource, Rounds, Stream};
use crate::{IntoText, Palindromes, Result, Text};

/// Finds each site's maximal stem with no gap, by pivot and then loop.
///
/// ```
/// use sagp::{Pairing, PalindromeOptions};
///
/// let options = PalindromeOptions::new().pairing(Pairing::WatsonCrick).min_arm(3);
/// let site = sagp::palindromes("AAGAATTCAA", &options)?.next().unwrap()?;
/// assert_eq!((site.start(), site.end()), (2, 8));
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn palindromes<'a>(
    text: impl IntoText<'a>,
    options: &PalindromeOptions,
) -> Result<Palindromes<'a>> {
    options.validate()?;
    let text = text.into_text()?;
    let source = |options: &PalindromeOptions| stems(text.clone(), options, Tuning::default());
    let long_hits = source(&options.clone().min_arm(options.min_arm.max(LONG_ARM)));
    Ok(Palindromes(Stream::new(source(options), Some(Scout { long_hits, short_reach: LONG_ARM }))))
}

fn stems<'a>(
    text: Text<'a>,
    options: &PalindromeOptions,
    tuning: Tuning,
) -> BoxedSource<'a, Palindrome> {
    let len = text.len();
    Box::new(Rounds::new(
        exact::Plain::new(text, options, tuning),
        len,
        options.common.threads,
        tuning,
    ))
}
