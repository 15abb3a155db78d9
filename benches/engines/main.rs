//! The default engines: beside libsais, on two threads, at genome scale and on the worst input.
//!
//! `cargo bench --bench engines -- [quick] [SECTION ...] [GENOME.fa ...]`

#[path = "../common/mod.rs"]
mod common;

use std::path::Path;

use common::texts::{complement, families, random};
use common::{Arguments, drain, libsais, race, table};
use sagp::{Gaps, Options, Pairing, PalindromeOptions};

fn main() {
    Arguments::parse().run(&[
        ("libsais", beside_libsais),
        ("threads", threads),
        ("growth", growth),
        ("worst", worst_cases),
    ]);
}

fn base_len(arguments: &Arguments) -> usize {
    if arguments.has("quick") { 1_000_000 } else { 10_000_000 }
}

fn patience(arguments: &Arguments, seconds: f64) -> f64 {
    if arguments.has("quick") { seconds / 10.0 } else { seconds }
}

/// The name and the bases of each uncompressed FASTA file on the command line.
fn genomes() -> impl Iterator<Item = (String, Vec<u8>)> {
    std::env::args().filter(|argument| argument.ends_with(".fa")).map(|path| {
        let file = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        let bases: String = file.lines().filter(|line| !line.starts_with('>')).collect();
        (Path::new(&path).file_stem().unwrap().display().to_string(), bases.to_uppercase().into())
    })
}

fn watson_crick() -> Options {
    Options::new().pairing(Pairing::WatsonCrick)
}

fn plain_stems() -> PalindromeOptions {
    PalindromeOptions::new().pairing(Pairing::WatsonCrick).loops(0..=100).min_arm(10)
}

fn beside_libsais(arguments: &Arguments) {
    let columns =
        ["text", "symbols", "hits", "sagp, s", "libsais, s", "times faster", "bytes per symbol"];
    table("The whole unbounded search beside libsais's suffix and LCP arrays", &columns);
    let len = base_len(arguments);
    let random_texts = [&b"ACGT"[..], b"0123456789"].map(|alphabet| {
        (format!("random, σ = {}", alphabet.len()), random(len, alphabet, 1), false)
    });
    let genomes = genomes().map(|(name, text)| (name, text, true));
    for (name, text, is_genome) in random_texts.into_iter().chain(genomes) {
        let options = if is_genome { watson_crick() } else { Options::new() };
        let reversed =
            text.iter().rev().map(|&base| if is_genome { complement(base) } else { base });
        let joined = Vec::from_iter(text.iter().copied().chain(*b"$").chain(reversed).chain(*b"#"));
        let runs = race(
            patience(arguments, 5.0),
            &[&|| drain(sagp::find(&text, &options), sagp::Sagp::start), &|| {
                libsais(&joined, true)
            }],
        );
        let (ours, theirs, len) = (runs[0], runs[1].time, text.len());
        println!(
            "| {name} | {len} | {} | {:.3} | {theirs:.3} | {:.1} | {:.1} |",
            ours.result,
            ours.time,
            theirs / ours.time,
            ours.peak as f64 / len as f64
        );
    }
}

/// A search of a text on some threads, which returns the number of hits.
type Search = fn(&[u8], usize) -> u128;

const SEARCHES: [(&str, Search); 3] = [
    ("unbounded", |text, threads| {
        drain(sagp::find(text, &watson_crick().threads(threads)), sagp::Sagp::start)
    }),
    ("hairpins", |text, threads| {
        drain(sagp::find(text, &Options::hairpins().threads(threads)), sagp::Sagp::start)
    }),
    ("palindromes", |text, threads| {
        drain(sagp::palindromes(text, &plain_stems().threads(threads)), sagp::Palindrome::start)
    }),
];

fn threads(arguments: &Arguments) {
    table(
        "Threads on one record",
        &["text", "search", "1 thread, ns per base", "2 threads", "speed-up"],
    );
    let random_dna = ("random".to_owned(), random(2 * base_len(arguments), b"ACGT", 1));
    for (name, text) in std::iter::once(random_dna).chain(genomes()) {
        for (search_name, search) in SEARCHES {
            let runs =
                race(patience(arguments, 5.0), &[&|| search(&text, 1), &|| search(&text, 2)]);
            assert_eq!(runs[0].result, runs[1].result);
            let [one, two] = [0, 1].map(|run| runs[run].time * 1e9 / text.len() as f64);
            println!("| {name} | {search_name} | {one:.2} | {two:.2} | {:.2} |", one / two);
        }
    }
}

fn growth(arguments: &Arguments) {
    let len = base_len(arguments);
    let (short, long) = (format!("{len} bases, ns per base"), format!("{} bases", 10 * len));
    table("Growth on random DNA", &["search", &short, &long, "growth"]);
    let text = random(10 * len, b"ACGT", 1);
    for (name, search) in SEARCHES {
        let runs =
            race(patience(arguments, 5.0), &[&|| search(&text[..len], 1), &|| search(&text, 1)]);
        let (short, long) = (runs[0].time * 1e9 / len as f64, runs[1].time * 1e8 / len as f64);
        println!("| {name} | {short:.2} | {long:.2} | {:.2} |", long / short);
    }
}

/// Counts, as the output can be quadratic.
fn worst_cases(arguments: &Arguments) {
    let len = 3 * base_len(arguments) / 10;
    let hairpins = Options::hairpins;
    let finds = [
        ("unbounded", Options::new()),
        ("unbounded WC, loops 3–15", hairpins().max_gap(None).gaps(Gaps::Shortest)),
        ("`max_gap` 5", Options::new().max_gap(5)),
        ("`max_gap` 1 WC", watson_crick().max_gap(1)),
        ("hairpins", hairpins()),
        ("wobble hairpins", hairpins().pairing(Pairing::Wobble)),
    ];
    let names = finds.iter().map(|(name, _)| *name);
    let columns = Vec::from_iter(
        ["text"].into_iter().chain(names).chain(["palindromes", "bytes per symbol"]),
    );
    table(
        &format!("Worst cases: ns per base at {len} bases (time over that of a tenth the length)"),
        &columns,
    );
    for ((name, short), (_, long)) in families(len / 10).into_iter().zip(families(len)) {
        let cell = |count: &dyn Fn(&[u8]) -> sagp::Result<u128>| {
            let runs = race(
                patience(arguments, 0.5),
                &[&|| count(&short).unwrap(), &|| count(&long).unwrap()],
            );
            print!(
                " {:.0} ({:.0}×) |",
                runs[1].time * 1e9 / len as f64,
                runs[1].time / runs[0].time
            );
            runs[1].peak
        };
        print!("| {name} |");
        let peaks = finds.each_ref().map(|(_, options)| cell(&|text| sagp::count(text, options)));
        cell(&|text| sagp::palindromes(text, &plain_stems())?.total());
        println!(" {:.1} |", peaks[0] as f64 / len as f64);
    }
}
