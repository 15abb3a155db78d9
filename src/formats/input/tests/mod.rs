mod mutations;

use std::io::Write;

use super::*;

#[test]
fn compressed_records_come_in_order_and_a_long_one_alone() {
    fn is_shareable(_: &(impl Send + Sync)) {}
    let content = format!(">a\nACGT\n>b\n{}>c\nGG\n", "ACGTACGTAC\n".repeat(300_000));
    let mut compressor = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    compressor.write_all(content.as_bytes()).unwrap();
    for bytes in [content.clone().into_bytes(), compressor.finish().unwrap()] {
        let mut reader = Reader::new(&bytes[..], "x.fa", &ReadOptions::default());
        is_shareable(&reader);
        let mut batches = Vec::new();
        loop {
            match reader.step().unwrap() {
                Step::Records(records) => batches.push((records.len(), records.symbols())),
                Step::Busy => {}
                Step::End => break,
            }
        }
        assert_eq!(batches, [(1, 4), (1, 3_000_000), (1, 2)]);
    }
}
