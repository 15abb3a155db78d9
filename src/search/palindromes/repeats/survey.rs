//! Estimates, from a sample of the text, what the plan needs to know. A wrong estimate costs only
//! time.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::bounds::Bounds;
use super::seeds::QUICK_HELIX;
use super::symbols::RuledText;

/// One place is sampled for so many symbols, which keeps the survey a small part of any search.
const SYMBOLS_PER_SAMPLE: usize = 1 << 10;
/// Fewer samples could not tell a run from a text that is half a run.
const MIN_SAMPLES: usize = 32;
/// More samples would hardly change a choice.
const MAX_SAMPLES: usize = 1 << 10;
/// Shorter windows would be equal by chance.
const MIN_WINDOW: usize = 32;
/// Longer windows would be slow to hash.
const MAX_WINDOW: usize = 512;
/// So many symbols of each window are counted for the composition.
const COUNTED_SYMBOLS: usize = 8;
/// The chance of a match if the sample has no symbol to count, which is that of even DNA.
const USUAL_CHANCE: f64 = 0.25;
/// Under wobble, seeds see only purines and pyrimidines. A genome has far more repeats of those
/// than its composition suggests, so the chance of a match is taken to be at least this.
const WOBBLE_CHANCE: f64 = 0.65;
/// No period of the text falls in step with the multiples of the golden ratio.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// What a text is like.
pub(super) struct Survey {
    /// The share of the text that is *novel*: it can pair, and it is not part of a run or of an
    /// exact tandem repeat. Seeds get through the rest in linear time, whatever it is made of.
    pub novel_share: f64,
    /// How likely two symbols of the novel text are to match in a seed.
    pub chance: f64,
    /// How likely two places are to agree in their next [`QUICK_HELIX`] symbols. It is estimated
    /// only if seeds could be longer than that.
    pub near_copies: f64,
}

impl Survey {
    pub fn of(text: &RuledText, bounds: &Bounds) -> Self {
        let samples = (text.len() / SYMBOLS_PER_SAMPLE).clamp(MIN_SAMPLES, MAX_SAMPLES);
        let context = (2 * bounds.context_radius()).clamp(MIN_WINDOW, MAX_WINDOW);
        // A window that turns up twice in so small a sample has very many copies.
        let novel = Vec::from_iter(
            sample(text, samples, context)
                .chunk_by(|a, b| a.hash == b.hash)
                .filter_map(|copies| if let [only] = copies { Some(only.start) } else { None }),
        );
        let mut near_copies = 0.0;
        if bounds.long_helix() > QUICK_HELIX {
            let windows = sample(text, samples, QUICK_HELIX);
            let copies = windows.chunk_by(|a, b| a.hash == b.hash).map(<[_]>::len);
            let equal_pairs: usize = copies.map(|copies| copies * (copies - 1)).sum();
            near_copies = equal_pairs as f64 / samples.pow(2) as f64;
        }
        Self {
            // One more is counted, as a sample cannot show that there is no novel text at all.
            novel_share: (novel.len() + 1) as f64 / (samples + 1) as f64,
            chance: chance_to_match(text, &novel),
            near_copies,
        }
    }
}

/// A sampled piece of the text.
struct SampledWindow {
    hash: u64,
    start: usize,
}

/// Spreads `samples` windows of `len` symbols over the text, leaves out those that start with a
/// symbol that pairs with nothing, and sorts them so that equal ones are neighbours.
fn sample(text: &RuledText, samples: usize, len: usize) -> Vec<SampledWindow> {
    let mut windows = Vec::with_capacity(samples);
    for index in 0..samples {
        let start = ((index as f64 * GOLDEN_RATIO).fract() * text.len() as f64) as usize;
        if text.get(start).is_some_and(|symbol| !text.rule.is_inert(text.rule.class(symbol))) {
            let hash = FixedState::default().hash_one(text.raw(start..text.len().min(start + len)));
            windows.push(SampledWindow { hash, start });
        }
    }
    windows.sort_unstable_by_key(|window| window.hash);
    windows
}

/// How likely two of the symbols just after `starts` are to match in a seed, by their low bytes.
fn chance_to_match(text: &RuledText, starts: &[usize]) -> f64 {
    let rule = text.rule;
    let mut counts = [0usize; 256];
    for index in starts.iter().flat_map(|&start| start..start + COUNTED_SYMBOLS) {
        if let Some(symbol) = text.get(index) {
            counts[symbol as usize % 256] += 1;
        }
    }
    let mut on_left = [0; 256];
    let mut on_right = [0; 256];
    for (symbol, count) in (0..=u8::MAX).zip(counts) {
        if count > 0 && !rule.is_inert(rule.class(symbol)) {
            on_left[rule.family(rule.class(symbol)) as usize] += count;
            on_right[rule.family(rule.partner(symbol)) as usize] += count;
        }
    }
    let matches: usize = on_left.iter().zip(&on_right).map(|(left, right)| left * right).sum();
    let chance = match on_left.iter().sum::<usize>() {
        0 => USUAL_CHANCE,
        total => matches as f64 / total.pow(2) as f64,
    };
    if rule.is_transitive() { chance } else { chance.max(WOBBLE_CHANCE) }
}
