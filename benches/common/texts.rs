//! Generated texts, for the benchmarks and the tests.

/// `len` symbols drawn evenly from `alphabet`.
pub fn random(len: usize, alphabet: &[u8], seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// The Watson–Crick partner of an upper-case base; other letters stay.
pub fn complement(base: u8) -> u8 {
    b"ACGT".iter().position(|&known| known == base).map_or(base, |index| b"TGCA"[index])
}

/// `unit` over and over.
pub fn repeat(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// The Fibonacci word over A and T.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut text, mut previous_len) = (b"AT".to_vec(), 1);
    while text.len() < len {
        let grown_from = text.len();
        text.extend_from_within(..previous_len);
        previous_len = grown_from;
    }
    text.truncate(len);
    text
}

/// Random DNA, and the texts that are hard for one algorithm or another, each of `len` bases.
pub fn families(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    let dna = |len| random(len, b"ACGT", 1);
    let half = dna(len / 2);
    let folded = |pair: fn(u8) -> u8| {
        half.iter().copied().chain(half.iter().rev().map(|&base| pair(base))).collect()
    };
    let flank = (len / 4).min(1000);
    vec![
        ("random", dna(len)),
        ("poly-A", repeat(b"A", len)),
        ("(AT)n", repeat(b"AT", len)),
        ("(AATT)n", repeat(b"AATT", len)),
        ("(AACG)n", repeat(b"AACG", len)),
        ("171-base tandem repeat", repeat(&dna(171), len)),
        ("A-runs split by C", repeat(&[repeat(b"A", len / 5), b"C".to_vec()].concat(), len)),
        ("mirror palindrome", folded(|base| base)),
        ("inverted repeat", folded(complement)),
        ("Fibonacci", fibonacci(len)),
        ("Thue–Morse", (0..len).map(|i| b"AT"[i.count_ones() as usize % 2]).collect()),
        ("run of N", [dna(flank), repeat(b"N", len - 2 * flank), dna(flank)].concat()),
    ]
}
