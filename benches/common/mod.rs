//! Timing, memory and tables for the benchmarks.

mod heap;
pub mod texts;

use std::hint::black_box;
use std::time::Instant;

use libsais::SuffixArrayConstruction;

/// The command line: `quick`, the names of sections to run, and files.
pub struct Arguments(Vec<String>);

/// A part of a benchmark, with its name.
pub type Section = (&'static str, fn(&Arguments));

impl Arguments {
    pub fn parse() -> Self {
        Self(std::env::args().skip(1).filter(|argument| argument != "--bench").collect())
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.iter().any(|argument| argument == word)
    }

    /// Runs the sections that are named, or all if none is.
    pub fn run(&self, sections: &[Section]) {
        let all = !sections.iter().any(|(name, _)| self.has(name));
        sections.iter().filter(|(name, _)| all || self.has(name)).for_each(|(_, run)| run(self));
    }
}

/// What one piece of work took.
#[derive(Clone, Copy)]
pub struct Measurement {
    /// The median, in seconds.
    pub time: f64,
    /// The most heap that it held at once, in bytes.
    pub peak: usize,
    /// What it returned: a count, to check.
    pub result: u128,
}

/// Measures each of `works` in turn, several times over, so that noise hits them all alike.
///
/// It takes an odd number of rounds, until each has had `seconds` on average.
pub fn race(seconds: f64, works: &[&dyn Fn() -> u128]) -> Vec<Measurement> {
    let (started, mut runs) = (Instant::now(), vec![Vec::new(); works.len()]);
    for round in 0..21 {
        let seconds_each = started.elapsed().as_secs_f64() / works.len() as f64;
        if round % 2 == 1 && seconds_each > seconds {
            break;
        }
        for (work, runs) in works.iter().zip(&mut runs) {
            let start = Instant::now();
            let (result, peak) = heap::with_peak(|| black_box(work()));
            runs.push(Measurement { time: start.elapsed().as_secs_f64(), peak, result });
        }
    }
    let median = |mut runs: Vec<Measurement>| {
        runs.sort_by(|a, b| a.time.total_cmp(&b.time));
        runs[runs.len() / 2]
    };
    runs.into_iter().map(median).collect()
}

/// Produces every hit, reads one of its positions, and returns their number.
pub fn drain<T>(
    hits: sagp::Result<impl Iterator<Item = sagp::Result<T>>>,
    start: impl Fn(&T) -> usize,
) -> u128 {
    let starts = hits.unwrap().map(|hit| start(&hit.unwrap()));
    let (count, sum) =
        starts.fold((0u64, 0usize), |(count, sum), start| (count + 1, sum.wrapping_add(start)));
    black_box(sum);
    count.into()
}

/// Starts a Markdown table.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Has libsais build the suffix array of `text`, and with `lcp` the LCP array too.
pub fn libsais(text: &[u8], lcp: bool) -> u128 {
    let built = SuffixArrayConstruction::for_text(text).in_owned_buffer32().single_threaded();
    let suffixes = built.run().unwrap();
    let first = suffixes.suffix_array()[0];
    if lcp {
        let permuted = suffixes.plcp_construction().single_threaded().run().unwrap();
        black_box(permuted.lcp_construction().single_threaded().run().unwrap());
    }
    first as u128
}
