//! The maximal radius of every site with one loop length: the paper's `Pals`.

use super::Type1;
use crate::error::Result;
use crate::pairing::Pairing;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::search::sagps::joined::{Joined, with_codes};
use crate::structures::Symbol;

/// By pivot, in O(n).
pub(super) fn radii(
    joined: &Joined,
    pairing: Pairing,
    loop_len: usize,
    algorithm: &mut (impl Type1 + ?Sized),
    interrupt: &Interrupt,
) -> Result<Vec<u32>> {
    let mut radii = memory::zeroed(joined.text_len - loop_len + 1)?;
    // Manacher reflects sites through a stem's centre, so the loop must be its own reflection.
    if loop_len == 0 || loop_len == 1 && pairing != Pairing::WatsonCrick {
        with_codes!(joined, |codes| manacher(joined, codes, loop_len, &mut radii, interrupt))?;
        return Ok(radii);
    }
    for (pivot, radius) in radii.iter_mut().enumerate() {
        interrupt.check_at(pivot)?;
        let arms = joined.beyond(pivot..pivot + loop_len, Side::Left);
        *radius = algorithm.common_prefix(arms.pattern, arms.after, interrupt)? as u32;
    }
    Ok(radii)
}

/// Manacher, "A new linear-time on-line algorithm for finding the smallest initial palindrome of a
/// string", Journal of the ACM, 1975.
fn manacher<C: Symbol>(
    joined: &Joined,
    codes: &[C],
    loop_len: usize,
    radii: &mut [u32],
    interrupt: &Interrupt,
) -> Result<()> {
    // Of the stems so far, the pivot of the one that reaches furthest, and where it ends.
    let (mut furthest, mut reach) = (0, 0usize);
    for pivot in 0..radii.len() {
        interrupt.check_at(pivot)?;
        let mut radius = match reach.saturating_sub(pivot + loop_len) {
            0 => 0,
            inside => inside.min(radii[2 * furthest - pivot] as usize),
        };
        // `$` and `#` match nothing, so the ends of the text stop this.
        let arms = joined.beyond(pivot..pivot + loop_len, Side::Left);
        while codes[arms.pattern + radius] == codes[arms.after + radius] {
            radius += 1;
        }
        radii[pivot] = radius as u32;
        if pivot + loop_len + radius > reach {
            (furthest, reach) = (pivot, pivot + loop_len + radius);
        }
    }
    Ok(())
}
