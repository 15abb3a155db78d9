//! Decompresses gzip, bgzip, bzip2, xz and zstd.
//!
//! The libraries decode one member each. Their file readers are not used, because they differ on
//! padding and on a damaged later member.

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use super::{Buffer, Decoder};
use crate::formats::input::{Parsed, refuse};

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// The decoder for a layer that begins with `start`, if that shows a compression.
pub(super) fn decoder(start: &[u8]) -> Option<Box<dyn Decoder>> {
    let codec = match start {
        [0x1f, 0x8b, ..] => Codec::Gzip,
        [b'B', b'Z', b'h', b'0'..=b'9', b'1' | 0x17, ..] => Codec::Bzip2,
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Codec::Xz,
        // Zstd starts with a frame of data, or with one of sixteen kinds of frame that are skipped.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Codec::Zstd,
        _ => return None,
    };
    Some(Box::new(Members { codec, member: None, awaits_end_mark: false, is_bgzip: false }))
}

/// Why a member cannot be decompressed.
enum Fault {
    Damaged(String),
    NoMemory,
}

impl From<liblzma::stream::Error> for Fault {
    fn from(error: liblzma::stream::Error) -> Self {
        match error {
            liblzma::stream::Error::Mem => Self::NoMemory,
            _ => Self::Damaged(error.to_string()),
        }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::OutOfMemory => Self::NoMemory,
            _ => Self::Damaged(error.to_string()),
        }
    }
}

enum Member {
    Gzip(flate2::Decompress),
    Bzip2(bzip2::Decompress),
    Xz(liblzma::stream::Stream),
    Zstd(zstd::stream::raw::Decoder<'static>),
}

impl Member {
    fn new(codec: Codec) -> Result<Self, Fault> {
        Ok(match codec {
            Codec::Gzip => Self::Gzip(flate2::Decompress::new_gzip(15)),
            Codec::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
            Codec::Xz => Self::Xz(liblzma::stream::Stream::new_stream_decoder(u64::MAX, 0)?),
            Codec::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                // `zstd --long=31` writes frames that need this much.
                decoder.set_parameter(DParameter::WindowLogMax(if usize::BITS < 64 {
                    30
                } else {
                    31
                }))?;
                Self::Zstd(decoder)
            }
        })
    }

    /// Returns whether the member has ended.
    fn run(&mut self, input: &mut Buffer, output: &mut Buffer) -> Result<bool, Fault> {
        // Three of the libraries report their progress only as running totals, which hold even
        // after an error.
        macro_rules! counted {
            ($state:ident.$method:ident($($last:expr)?)) => {{
                let (taken, given) = ($state.total_in(), $state.total_out());
                let status = $state.$method(input.filled(), output.room() $(, $last)?);
                input.start += ($state.total_in() - taken) as usize;
                output.end += ($state.total_out() - given) as usize;
                status
            }};
        }
        match self {
            Self::Gzip(state) => match counted!(state.decompress(flate2::FlushDecompress::None)) {
                Ok(status) => Ok(status == flate2::Status::StreamEnd),
                Err(error) => Err(Fault::Damaged(error.message().unwrap_or("unreadable").into())),
            },
            Self::Bzip2(state) => match counted!(state.decompress()) {
                Ok(bzip2::Status::MemNeeded) => Err(Fault::NoMemory),
                Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                Err(error) => Err(Fault::Damaged(error.to_string())),
            },
            Self::Xz(state) => {
                let status = counted!(state.process(liblzma::stream::Action::Run))?;
                Ok(status == liblzma::stream::Status::StreamEnd)
            }
            Self::Zstd(state) => {
                let (mut from, mut to) =
                    (InBuffer::around(input.filled()), OutBuffer::around(output.room()));
                let wanted = state.run(&mut from, &mut to);
                (input.start, output.end) = (from.pos() + input.start, to.pos() + output.end);
                Ok(wanted? == 0)
            }
        }
    }
}

/// Decodes any number of members, each perhaps followed by zeros. A member is a complete compressed
/// stream, and files that were joined have several.
struct Members {
    codec: Codec,
    member: Option<Member>,
    /// Whether the latest member is one of bgzip's.
    is_bgzip: bool,
    /// Whether a bgzip file still lacks its end mark, which is an empty member. A file that is cut
    /// between two members is valid gzip, so only that mark shows that it is whole.
    awaits_end_mark: bool,
}

impl Members {
    fn name(&self) -> &'static str {
        match self.codec {
            Codec::Gzip => "gzip",
            Codec::Bzip2 => "bzip2",
            Codec::Xz => "xz",
            Codec::Zstd => "zstd",
        }
    }

    fn decompress(&mut self, input: &mut Buffer, output: &mut Buffer) -> Result<(), Fault> {
        let before = (input.start, output.end);
        // A member may start or end without taking or giving a byte.
        while before == (input.start, output.end) {
            match (&mut self.member, input.filled()) {
                (Some(member), _) => {
                    let has_ended = member.run(input, output)?;
                    self.awaits_end_mark |= self.is_bgzip && output.end > before.1;
                    if !has_ended {
                        break;
                    }
                    self.member = None;
                }
                (None, []) => break,
                (None, padding @ [0, ..]) => {
                    input.start += padding.iter().take_while(|&&byte| byte == 0).count();
                }
                (None, start) => {
                    self.is_bgzip = matches!(self.codec, Codec::Gzip)
                        && start.get(12..16) == Some(b"BC\x02\x00");
                    (self.member, self.awaits_end_mark) = (Some(Member::new(self.codec)?), false);
                }
            }
        }
        Ok(())
    }
}

impl Decoder for Members {
    fn run(&mut self, input: &mut Buffer, output: &mut Buffer) -> Parsed {
        let name = self.name();
        self.decompress(input, output).or_else(|fault| match fault {
            Fault::Damaged(cause) => refuse(format!("the {name} data is damaged: {cause}")),
            Fault::NoMemory => refuse(format!(
                "out of memory for the long window that the {name} data was compressed with; \
                 allow more memory, or decompress the file elsewhere"
            )),
        })
    }

    fn finish(&self, _: &[u8]) -> Parsed {
        if self.member.is_some() {
            let name = self.name();
            refuse(format!("the {name} data is truncated; was a download or copy cut short?"))
        } else if self.awaits_end_mark {
            refuse("the bgzip data is truncated: its end mark is missing")
        } else {
            Ok(())
        }
    }
}
