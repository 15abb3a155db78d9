//! Sequence with no header: one that runs over all the lines, or one on each.

use super::dot_bracket::{Body, is_dots, is_structure};
use super::residues::{Residues, any};
use super::{Format, Line, MAX_TITLE_LINES, Parsed, refuse};
use crate::formats::input::builder::Builder;
use crate::formats::input::letters::{
    LONGER_THAN_WORDS, Letters, is_no_code, is_wordy, number, without_ends, words,
};
use crate::formats::input::notes::Note;
use crate::message::{Part, message};

/// What the start of a file of bare nucleotides shows.
pub(super) struct Shape {
    /// The lines above this one are a title.
    first_line: u64,
    /// Whether each line is marked as a molecule, by its ends or its structure.
    is_list: bool,
    /// Whether position numbers show that the lines are one sequence.
    is_numbered: bool,
    /// Whether the lines could as well be rows of a table, with names such as "myc" or "7".
    pub may_have_names: bool,
}

impl Shape {
    /// None unless `lines` are nucleotides, perhaps under a title.
    pub fn of(lines: &[Line]) -> Option<Self> {
        let pairs = lines.windows(2).take(MAX_TITLE_LINES);
        let title = pairs.take_while(|pair| is_title(pair[0].text, pair[1].text)).count();
        Self::below_title(&lines[title..], title > 0).or_else(|| Self::below_title(lines, false))
    }

    fn below_title(lines: &[Line], has_title: bool) -> Option<Self> {
        let is_sequence = |line: &Line| !is_structure(line.text) && !is_dots(line.text);
        let marked =
            Vec::from_iter(lines.iter().filter(|line| is_sequence(line)).map(|line| line.text));
        let body = Vec::from_iter(marked.iter().map(|text| without_ends(text).unwrap_or(b"N")));
        let letters = Letters::of(&body.concat());
        let is_long = letters.len() >= LONGER_THAN_WORDS || marked.first() != body.first();
        let is_degenerate = || {
            letters.are_codes()
                && letters.are_half_bases()
                && !body.iter().any(|line| is_wordy(line))
        };
        if !(letters.are_nearly_bases() && (is_long || !has_title) || is_long && is_degenerate()) {
            return None;
        }
        let has_start =
            |(marked, bare): &(&&[u8], &&[u8])| marked[0] == b'5' && !bare.starts_with(b"5");
        let follows_structure = |pair: &[Line]| is_structure(pair[0].text) && is_sequence(&pair[1]);
        let numbering = are_numbers_positions(&body);
        Some(Self {
            first_line: lines[0].number,
            is_list: marked.iter().zip(&body).filter(has_start).count() > 1
                || lines.windows(2).any(follows_structure),
            is_numbered: numbering == Some(true),
            may_have_names: numbering == Some(false)
                || body.iter().any(|line| has_name(line, body.len())),
        })
    }

    pub fn parser(self, name: &str) -> Box<dyn Format> {
        let Self { first_line, is_numbered, .. } = self;
        if self.is_list {
            return Box::new(List { first_line, ..List::default() });
        }
        Box::new(Joined { first_line, is_guess: true, is_numbered, ..Joined::named(name) })
    }
}

/// Whether `line`, above the line `next`, is a title rather than the start of a sequence.
fn is_title(line: &[u8], next: &[u8]) -> bool {
    let line = without_ends(line).unwrap_or(line);
    let (letters, next) = (Letters::of(line), Letters::of(next));
    let has_joined_digit =
        line.windows(2).any(|pair| pair[0].is_ascii_alphabetic() && pair[1].is_ascii_digit());
    let is_other_case = letters.are_mostly_lower_case() != next.are_mostly_lower_case();
    let is_short = |len: usize| letters.len() < len.min(next.len());
    match letters.len() {
        0 => letters.marks + letters.others > 0,
        // Sequence with a typo must not vanish.
        len @ 20.. if 4 * letters.bases > 3 * len => false,
        _ if !letters.are_codes() || has_joined_digit || is_wordy(line) => true,
        _ if letters.are_bases() => is_other_case && is_short(8),
        _ => is_short(if is_other_case { LONGER_THAN_WORDS } else { 8 }),
    }
}

/// Whether the numbers on the first two lines differ by a line's length. None if they have none.
fn are_numbers_positions(body: &[&[u8]]) -> Option<bool> {
    let mut lines = body.iter().map(|line| (words(line).find_map(number), Letters::of(line)));
    let mut next = || {
        let (position, letters) = lines.find(|(_, letters)| letters.len() > 0)?;
        Some((position?, (letters.len() + letters.marks) as u64))
    };
    let ((first, first_len), (second, second_len)) = (next()?, next()?);
    Some([first_len, second_len].contains(&first.abs_diff(second)))
}

/// Whether the first word of `line`, one of `lines`, is no block of a sequence that runs on.
fn has_name(line: &[u8], lines: usize) -> bool {
    let words = Vec::from_iter(words(line).filter(|word| number(word).is_none()));
    let [first, second, later @ ..] = &words[..] else { return false };
    let (name, rest) = (Letters::of(first), Letters::of(&words[1..].concat()));
    let is_other_case = name.are_mostly_lower_case() != rest.are_mostly_lower_case();
    let grows = second.len() > first.len();
    if name.digits > 0 || line.contains(&b'\t') && (grows || is_other_case || first.len() > 10) {
        true
    } else if name.are_bases() {
        later.is_empty()
            && first.len() < 8
            && second.len() >= LONGER_THAN_WORDS
            && (is_other_case || lines > 1)
    } else {
        first.len() < LONGER_THAN_WORDS
            && (grows || is_other_case || name.ambiguous > 1 && rest.are_bases())
    }
}

/// Whether `line` is a comment or a title, which is noted.
fn is_skipped(line: Line, first_line: u64, records: &mut Builder) -> bool {
    if line.number < first_line && !line.is_comment() {
        line.note(Note::Title, records);
    }
    line.number < first_line || line.is_comment()
}

/// One sequence, over all the lines.
#[derive(Default)]
pub(super) struct Joined {
    name: String,
    first_line: u64,
    /// Whether the format was guessed from the file's start, so that the rest must bear it out.
    is_guess: bool,
    is_numbered: bool,
    is_line_skipped: bool,
    body: Body,
}

impl Joined {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    fn check_guess(&self, piece: &[u8]) -> Parsed {
        if self.is_guess && any(piece, |byte| is_no_code(byte) & (byte | 0x20 != b'i')) {
            return refuse(message![
                "the file starts as bare nucleotides, but this line is something else; \
                 remove it, or read it all as text with ",
                Part::Setting("input_format", "text")
            ]);
        }
        Ok(())
    }
}

impl Format for Joined {
    fn line(&mut self, line: Line, records: &mut Builder) -> Parsed {
        self.is_line_skipped = is_skipped(line, self.first_line, records);
        if self.is_line_skipped {
            return Ok(());
        }
        records.add_header(std::mem::take(&mut self.name).as_bytes())?;
        self.check_guess(line.text)?;
        let len = records.sequence_len();
        self.body.line(line.text, records)?;
        if self.is_guess && !self.is_numbered && records.sequence_len() > len {
            records.notes.count(Note::JoinedLine, String::new);
        }
        Ok(())
    }

    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        if self.is_line_skipped {
            return Ok(());
        }
        self.check_guess(piece)?;
        self.body.more(piece, records)
    }

    fn finish(&mut self, records: &mut Builder) -> Parsed {
        if records.notes.counted(Note::JoinedLine) == 1 {
            records.notes.forget(Note::JoinedLine);
        }
        if records.header().is_empty() { Ok(()) } else { self.body.end_record(records) }
    }
}

/// A sequence on each line, named by the line's number.
#[derive(Default)]
pub(super) struct List {
    first_line: u64,
    is_line_skipped: bool,
    residues: Residues,
}

impl List {
    /// Here a line of codes moves no position, so it is never taken for a title.
    pub fn below_title(lines: &[Line]) -> Self {
        let is_codes = |line: &&Line| {
            let letters = Letters::of(line.text);
            letters.are_codes() && letters.digits == 0 && !is_wordy(line.text)
        };
        let first_codes = lines.iter().find(is_codes).map_or(u64::MAX, |line| line.number);
        let first_line = Shape::of(lines).map_or(0, |shape| shape.first_line.min(first_codes));
        Self { first_line, ..Self::default() }
    }
}

impl Format for List {
    fn line(&mut self, line: Line, records: &mut Builder) -> Parsed {
        self.is_line_skipped = is_skipped(line, self.first_line, records)
            || is_structure(line.text)
            || is_dots(line.text);
        if self.is_line_skipped {
            return Ok(());
        }
        records.add_header(line.number.to_string().as_bytes())?;
        self.residues.line(line.text, records)
    }

    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        if self.is_line_skipped { Ok(()) } else { self.residues.more(piece, records) }
    }

    fn end_line(&mut self, records: &mut Builder) -> Parsed {
        if self.is_line_skipped { Ok(()) } else { self.residues.end_record(records) }
    }

    fn finish(&mut self, _: &mut Builder) -> Parsed {
        Ok(())
    }
}
