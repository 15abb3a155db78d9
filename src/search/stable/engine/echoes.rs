//! In a tandem repeat every site is costly, and most are copies of one just before.

use std::collections::VecDeque;

use super::sieve::Rung;
use super::site::{Best, Site};

/// Enough for the sites of one loop length in any short period.
const REMEMBERED: usize = 12;

/// The latest costly sites of one strand of a window, each with a few of its bases and its answer.
#[derive(Default)]
pub(super) struct Echoes(VecDeque<(u64, Rung, Option<Best>)>);

impl Echoes {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The answer of an earlier site with the same bases within reach, or else that of `search`.
    pub fn best(&mut self, site: &Site, search: impl FnOnce() -> Option<Best>) -> Option<Best> {
        let reach = site.goal.reach();
        let context = |Rung { left, right }| {
            let is_inside = site.run.start + reach <= left && right + reach < site.run.end;
            is_inside.then(|| &site.window.bases[left - reach..=right + reach])
        };
        let Some(own) = context(site.closing) else { return search() };
        let sample =
            own[own.len() / 2 - 4..].first_chunk().map_or(0, |&bases| u64::from_le_bytes(bases));
        let best =
            match self.0.iter().rfind(|known| known.0 == sample && context(known.1) == Some(own)) {
                Some((_, closing, best)) => best.map(|best| Best {
                    first: best.first + site.closing.left - closing.left,
                    // The earlier search ruled out longer stems by bases beyond those compared.
                    met_max_arm: true,
                    ..best
                }),
                None => search(),
            };
        if self.0.len() == REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back((sample, site.closing, best));
        best
    }
}
