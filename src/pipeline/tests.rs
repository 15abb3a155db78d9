//! Whole runs against the library, with every size shrunk so that the rare paths run.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::formats::output::{Format, PLAIN_ROWS};
use crate::testing::{any_options, check_shortcut, config, texts, threads, tunings};
use crate::{Options, Sagp, Text};

struct InMemory {
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Host for InMemory {
    fn open(&mut self, _: usize) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.input.clone())))
    }

    fn write(&mut self, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
        self.output.extend(&bytes);
        Ok(bytes)
    }

    fn note(&mut self, _: &Message) -> io::Result<()> {
        Ok(())
    }

    fn progress(&mut self, _: u64) -> io::Result<()> {
        Ok(())
    }
}

/// The output for `records`, which are named by their numbers.
fn output(
    records: &[Vec<u8>],
    options: &Options,
    report: Report,
    best: bool,
    tuning: Tuning,
) -> String {
    let fasta = records
        .iter()
        .enumerate()
        .map(|(name, bases)| [format!(">{name}\n").as_bytes(), bases, b"\n"].concat());
    let mut host = InMemory { input: fasta.flatten().collect(), output: Vec::new() };
    let (source, reading) = (Source::Files(vec!["in.fa".to_owned()]), ReadOptions::default());
    let request = Request { source, reading, report, best, compressed: false };
    run(options, request, &mut host, tuning, &Interrupt::default()).unwrap();
    String::from_utf8(host.output).unwrap()
}

fn hits_of(bases: &[u8], options: &Options, best: bool) -> Vec<Sagp> {
    let hits = crate::find(Text::from_bytes(bases).ignore_case(), options).unwrap();
    if best { hits.best().unwrap() } else { hits }.map(Result::unwrap).collect()
}

/// How the rows of one record's `hits` begin.
fn row_starts(
    name: usize,
    hits: &[Sagp],
    len: usize,
    format: Format,
    circular: bool,
) -> Vec<String> {
    let mut spans = Vec::from_iter(hits.iter().map(|hit| hit.start()..hit.end()));
    if format == Format::Bed {
        for (index, hit) in hits.iter().enumerate().filter(|(_, hit)| hit.end() > len) {
            let paired = || hit.paired_ranges().into_iter().flatten();
            spans[index].end = paired().rfind(|&at| at < len).unwrap() + 1;
            spans.push(paired().find(|&at| at >= len).unwrap() - len..hit.end() - len);
        }
    }
    spans.sort_by_key(|span| if format == Format::Tsv { 0 } else { span.start });
    let rows = spans.into_iter().map(|Range { start, end }| match format {
        Format::Gff3 => format!("{name}\tsagp\tX\t{}\t{end}\t", start + 1),
        _ => format!("{name}\t{start}\t{end}\t"),
    });
    let has_landmark = format == Format::Gff3 && circular && !hits.is_empty();
    let landmark = has_landmark.then(|| format!("{name}\tsagp\tregion\t1\t{len}\t"));
    landmark.into_iter().chain(rows).collect()
}

#[test]
fn plain_rows_are_the_same_bytes() {
    let inputs = (prop::collection::vec(texts(100), 1..4), any_options(), any::<[bool; 2]>());
    check_shortcut(
        PLAIN_ROWS,
        90,
        inputs,
        |&(ref records, ref options, [circular, with_sequence]), tuning| {
            let options = options.clone().circular(circular && options.max_gap.is_some());
            let style = RowStyle { format: Format::Tsv, with_sequence, with_filename: false };
            output(records, &options, Report::Rows(style), false, tuning)
        },
    );
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn rows_are_the_librarys_hits(
        mut records in prop::collection::vec(texts(150), 0..5),
        options in any_options(),
        tuning in tunings(),
        threads in threads(),
        format in select(&[Format::Tsv, Format::Bed, Format::Gff3][..]),
        (best, circular) in (any::<bool>(), prop::bool::weighted(0.4)),
    ) {
        let is_bounded = options.max_gap.is_some();
        let (best, options) = (best && is_bounded, options.circular(circular && is_bounded));
        if options.common.circular {
            // It is searched in three copies, which would make the test slow.
            records.iter_mut().for_each(|bases| bases.truncate(40));
        }
        let (mut expected, mut count, threaded) = (Vec::new(), 0, options.clone().threads(threads));
        for (name, bases) in records.iter().enumerate() {
            let hits = hits_of(bases, &options, best);
            count += hits.len();
            expected.extend(row_starts(name, &hits, bases.len(), format, options.common.circular));
        }
        let style = RowStyle { format, with_sequence: false, with_filename: false };
        let rows = output(&records, &threaded, Report::Rows(style), best, tuning);
        let rows = rows.replace(options.feature_type(), "X");
        let rows = Vec::from_iter(rows.lines().skip(usize::from(format != Format::Bed)));
        prop_assert_eq!(rows.len(), expected.len());
        prop_assert_eq!(rows.iter().zip(&expected).find(|(row, start)| !row.starts_with(*start)), None);
        let counted = output(&records, &threaded, Report::Count, best, tuning);
        prop_assert_eq!(counted, format!("{count}\n"));
    }
}
