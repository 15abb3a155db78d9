//! The shuffle of Altschul and Erickson (Mol. Biol. Evol. 2:526, 1985), window by window.
//!
//! A run of bases is a walk through a graph with a vertex for each letter and an edge for each pair
//! of neighbours. Every other walk that uses each edge once has the same ends and the same counts.
//! One is drawn uniformly by choosing the edges that leave each letter last, which form a tree, and
//! ordering the others at random.
//!
//! The output for a seed is frozen, so the draws must stay exactly as they are.

use super::random::Random;
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::structures::Symbol;

const WINDOW: usize = 1000;
/// T and U count apart, so that a text keeps its spelling.
const LETTERS: &[u8; 5] = b"ACGTU";
const LOWER_CASE: u32 = 0x20;

/// Shuffles one record: each run of bases within each window, on its own.
pub(crate) fn shuffle_in_place<S: Symbol>(
    symbols: &mut [S],
    seed: u64,
    interrupt: &Interrupt,
) -> Result<()> {
    let mut graph = Graph { successors: [[0; WINDOW]; _], degrees: [0; _] };
    for (index, window) in symbols.chunks_mut(WINDOW).enumerate() {
        interrupt.check_at(index * WINDOW.next_power_of_two())?;
        let mut position = index * WINDOW;
        for run in window.split_mut(|&symbol| letter(symbol) == LETTERS.len()) {
            // Three bases have no other order with the same ends.
            if run.len() > 3 {
                graph.shuffle(run, Random::new([seed, position as u64, fingerprint(run)]));
            }
            position += run.len() + 1;
        }
    }
    Ok(())
}

/// The index of a base in [`LETTERS`], or their number for any other symbol.
#[inline]
fn letter<S: Symbol>(symbol: S) -> usize {
    const INDEXES: [u8; 256] = {
        let (mut indexes, mut index) = ([LETTERS.len() as u8; 256], 0);
        while index < LETTERS.len() {
            indexes[LETTERS[index] as usize] = index as u8;
            indexes[LETTERS[index].to_ascii_lowercase() as usize] = index as u8;
            index += 1;
        }
        indexes
    };
    INDEXES.get(symbol.index()).map_or(LETTERS.len(), |&index| index.into())
}

/// The first 32 bases. Without them in the seed, all the reads of a file would get the same draws.
fn fingerprint<S: Symbol>(run: &[S]) -> u64 {
    run.iter().take(32).fold(0, |bits, &base| bits << 2 | letter(base).min(3) as u64)
}

struct Graph {
    /// For each letter, those that follow it.
    successors: [[u8; WINDOW]; LETTERS.len()],
    degrees: [usize; LETTERS.len()],
}

impl Graph {
    fn shuffle<S: Symbol>(&mut self, run: &mut [S], mut random: Random) {
        self.degrees.fill(0);
        let mut last = letter(run[0]);
        for &base in &run[1..] {
            let next = letter(base);
            self.insert_anywhere(last, next, &mut random);
            last = next;
        }
        self.choose_last_edges(last, &mut random);

        let (mut current, mut used) = (letter(run[0]), [0; LETTERS.len()]);
        for base in &mut run[1..] {
            let next = self.successors[current][used[current]].into();
            used[current] += 1;
            current = next;
            *base = S::truncate(u32::from(LETTERS[next]) | (*base).into() & LOWER_CASE);
        }
    }

    /// Adds an edge, keeping the letter's edges in a uniformly random order.
    #[inline]
    fn insert_anywhere(&mut self, from: usize, to: usize, random: &mut Random) {
        let (edges, degree) = (&mut self.successors[from], self.degrees[from]);
        let place = random.below(degree + 1);
        edges[degree] = edges[place];
        edges[place] = to as u8;
        self.degrees[from] += 1;
    }

    /// Puts last the edges of a uniformly random tree towards `root`, by Wilson's loop-erased
    /// walks.
    fn choose_last_edges(&mut self, root: usize, random: &mut Random) {
        let mut is_done = self.degrees.map(|degree| degree == 0);
        is_done[root] = true;
        let mut exits = [0; LETTERS.len()];
        for start in 0..LETTERS.len() {
            let mut current = start;
            while !is_done[current] {
                exits[current] = random.below(self.degrees[current]);
                current = self.successors[current][exits[current]].into();
            }
            current = start;
            while !std::mem::replace(&mut is_done[current], true) {
                let (edges, last) = (&mut self.successors[current], self.degrees[current] - 1);
                edges.swap(exits[current], last);
                current = edges[last].into();
            }
        }
    }
}
