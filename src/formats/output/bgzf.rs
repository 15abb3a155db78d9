//! BGZF: gzip in small members that state their size, so that `tabix` can seek in it and any
//! thread can compress a part. See the SAM specification, section 4.1.

use flate2::{Compress, Compression, Crc, FlushCompress, Status};

use crate::error::Result;
use crate::runtime::memory;

/// The most content in one member. It fits the member's 64 KiB even if it does not shrink.
const CONTENT: usize = 0xff00;
const MEMBER: usize = 1 << 16;

/// A gzip header with the extra field `BC`, up to that field's value: the member's size less one.
const HEADER: [u8; 16] = [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, b'B', b'C', 2, 0];

/// The empty member that marks the end.
pub(crate) fn end_mark() -> Vec<u8> {
    [&HEADER[..], &[27, 0, 3, 0], &[0; 8]].concat()
}

pub(crate) fn compress(content: &[u8]) -> Result<Vec<u8>> {
    // Higher levels would take longer than the search.
    let (mut compressed, mut deflate) = (Vec::new(), Compress::new(Compression::new(2), false));
    for piece in content.chunks(CONTENT) {
        let start = compressed.len();
        memory::reserve(&mut compressed, 2 * MEMBER)?;
        compressed.extend(HEADER.iter().chain(&[0, 0]));
        deflate.reset();
        let status = deflate.compress_vec(piece, &mut compressed, FlushCompress::Finish);
        assert_eq!(status.ok(), Some(Status::StreamEnd), "there is room for twice the content");
        let mut crc = Crc::new();
        crc.update(piece);
        compressed.extend([crc.sum(), crc.amount()].into_iter().flat_map(u32::to_le_bytes));
        let size =
            u16::try_from(compressed.len() - start - 1).expect("deflate adds only a few bytes");
        compressed[start + HEADER.len()..][..2].copy_from_slice(&size.to_le_bytes());
    }
    Ok(compressed)
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn members_state_their_size_even_for_noise() {
        let noise = crate::testing::random(3 * CONTENT + 1, &Vec::from_iter(0..=255), 1);
        let compressed = [compress(&noise).unwrap(), end_mark()].concat();
        let next = |&start: &usize| {
            let size = u16::from_le_bytes(*compressed[start..].get(HEADER.len()..)?.first_chunk()?);
            compressed[start..].starts_with(&HEADER).then(|| start + usize::from(size) + 1)
        };
        let starts = Vec::from_iter(std::iter::successors(Some(0), next));
        assert_eq!((starts.len(), starts.last()), (6, Some(&compressed.len())));
        let mut decompressed = Vec::new();
        flate2::read::MultiGzDecoder::new(&compressed[..]).read_to_end(&mut decompressed).unwrap();
        assert!(decompressed == noise);
    }
}
