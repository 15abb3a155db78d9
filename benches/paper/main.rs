//! The paper's experiments, with every algorithm.
//!
//! `cargo bench --bench paper -- [quick] [SECTION ...]`

#[allow(dead_code, reason = "the other benchmark uses the rest")]
#[path = "../common/mod.rs"]
mod common;

use common::texts::{random, repeat};
use common::{Arguments, Measurement, drain, libsais, race, table};
use sagp::{Algorithm, Options};

/// The paper stops timing `naive` here too.
const LONGEST_FOR_NAIVE: usize = 100_000;

fn main() {
    Arguments::parse().run(&[
        ("times", times),
        ("entries", entries),
        ("bounds", bounds),
        ("sais", sais),
    ]);
}

fn lengths(arguments: &Arguments) -> &'static [usize] {
    const ALL: &[usize] = &[10_000, 50_000, 100_000, 1_000_000, 3_000_000, 10_000_000];
    if arguments.has("quick") { &ALL[..1] } else { ALL }
}

fn random_text(len: usize, alphabet: u8) -> Vec<u8> {
    random(len, &Vec::from_iter(b'a'..b'a' + alphabet), 1)
}

/// Times each algorithm, and checks that they find as many hits.
fn compare(text: &[u8], algorithms: &[Algorithm]) -> Vec<Measurement> {
    let search = |&algorithm| {
        move || drain(sagp::find(text, &Options::new().algorithm(algorithm)), sagp::Sagp::start)
    };
    let searches = Vec::from_iter(algorithms.iter().map(search));
    let runs =
        race(1.5, &Vec::from_iter(searches.iter().map(|search| search as &dyn Fn() -> u128)));
    assert!(runs.iter().all(|run| run.result == runs[0].result), "the hit counts differ");
    runs
}

fn times(arguments: &Arguments) {
    let fast = Vec::from_iter(
        Algorithm::ALL.iter().copied().filter(|&algorithm| algorithm != Algorithm::Naive),
    );
    let names = fast.iter().map(|algorithm| algorithm.name());
    let columns = ["σ", "n", "hits", "naive"]
        .into_iter()
        .chain(names)
        .chain(["suffix-tree, bytes per symbol"]);
    table("Milliseconds on random text", &Vec::from_iter(columns));
    for alphabet in [2, 4, 10, 20] {
        for &len in lengths(arguments) {
            let text = random_text(len, alphabet);
            let runs = compare(&text, &fast);
            let naive = (len <= LONGEST_FOR_NAIVE).then(|| compare(&text, &[Algorithm::Naive])[0]);
            assert!(
                naive.is_none_or(|naive| naive.result == runs[0].result),
                "the hit counts differ"
            );
            let cell = |run: Option<&Measurement>| {
                run.map_or(String::new(), |run| format!("{:.2}", run.time * 1e3))
            };
            let cells =
                Vec::from_iter([naive.as_ref()].into_iter().chain(runs.iter().map(Some)).map(cell));
            let tree =
                fast.iter().position(|&algorithm| algorithm == Algorithm::SuffixTree).unwrap();
            println!(
                "| {alphabet} | {len} | {} | {} | {} |",
                runs[0].result,
                cells.join(" | "),
                runs[tree].peak / len
            );
        }
    }
}

fn entries(arguments: &Arguments) {
    table(
        "Suffix-array entries that `traverse` visits, σ = 10",
        &["n", "per type-1 pivot", "per type-1 hit"],
    );
    for &len in lengths(arguments) {
        let work = sagp::paper::traversal(random_text(len, 10)).unwrap();
        let per = |count: u64| work.entries as f64 / count as f64;
        println!("| {len} | {:.1} | {:.1} |", per(work.pivots), per(work.hits));
    }
}

/// `(AACG)ⁿ` behind `copied` of its symbols backward. Every `AA` of the repeat is a type-1 site
/// whose longest match is in that one copy, while n / 4 suffixes that are not allowed crowd around
/// its pattern. The suffix tree has paths of n / 4 nodes, of which the copy marks `copied / 4`.
fn repeat_after_copy(len: usize, copied: usize) -> Vec<u8> {
    [repeat(b"GCAA", copied), repeat(b"AACG", len - copied)].concat()
}

fn bounds(arguments: &Arguments) {
    use Algorithm::{Auto, SuffixArray, SuffixTree, Traverse, Veb};
    let len = if arguments.has("quick") { 10_000 } else { 100_000 };
    let (short, long) = (format!("n = {len}"), format!("n = {}", 10 * len));
    table(
        "Nanoseconds per (n + occ) on hard families",
        &["family", "algorithm", "occ / n", &short, &long, "growth"],
    );
    type Family = fn(usize) -> Vec<u8>;
    let families: [(&str, Family); 2] = [
        ("crowded", |len| repeat_after_copy(len, 8)),
        ("deep", |len| {
            [repeat(b"AC", len / 2), repeat_after_copy(len / 2, 4 * len.isqrt())].concat()
        }),
    ];
    for (name, family) in families {
        for algorithm in [Traverse, Veb, SuffixTree, SuffixArray, Auto] {
            let [(short, _), (long, density)] = [len, 10 * len].map(|len| {
                let text = family(len);
                let run = compare(&text, &[algorithm])[0];
                assert_eq!(sagp::count(&text, &Options::new()), Ok(run.result));
                (run.time * 1e9 / (len as f64 + run.result as f64), run.result as f64 / len as f64)
            });
            println!(
                "| {name} | {} | {density:.2} | {short:.0} | {long:.0} | {:.1} |",
                algorithm.name(),
                long / short
            );
        }
    }
}

fn sais(arguments: &Arguments) {
    let len = if arguments.has("quick") { 1_000_000 } else { 10_000_000 };
    table(
        &format!("Seconds to sort the suffixes of {len} random symbols"),
        &["σ", "our SA-IS", "libsais", "ratio"],
    );
    for alphabet in [2, 4, 10, 20] {
        let text = random_text(len, alphabet);
        let runs = race(
            1.5,
            &[&|| sagp::structures::suffix_array(&text).unwrap()[0].into(), &|| {
                libsais(&text, false)
            }],
        );
        assert_eq!(runs[0].result, runs[1].result);
        println!(
            "| {alphabet} | {:.3} | {:.3} | {:.2} |",
            runs[0].time,
            runs[1].time,
            runs[0].time / runs[1].time
        );
    }
}
