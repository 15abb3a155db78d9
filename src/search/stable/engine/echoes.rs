//! In a tandem repeat every site is costly, and most are copies of one just before.

use std::collections::VecDeque;

use super::sieve::Rung;
use super::site::{Best, Site};

/// Enough for the sites of one loop length in any short period.
const REMEMBERED: usize = 12;

/// The latest costly sites of one strand of a window, and their answers.
#[derive(Default)]
pub(super) struct Echoes(VecDeque<(Rung, Option<Best>)>);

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
        let best = match self.0.iter().rfind(|(closing, _)| context(*closing) == Some(own)) {
            Some((closing, best)) => best
                .map(|best| Best { first: best.first + site.closing.left - closing.left, ..best }),
            None => search(),
        };
        if self.0.len() == REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back((site.closing, best));
        best
    }
}
