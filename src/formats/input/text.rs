//! Plain text: a file in no sequence format, or a command-line argument.

use super::notes::Notes;
use super::vetting::Vetting;
use super::{Parsed, ReadOptions, Records};
use crate::message::Message;

/// The record that `--text` gives, and any notes on it.
pub(crate) fn read_argument(text: &str, options: &ReadOptions) -> Parsed<(Records, Vec<Message>)> {
    let (records, mut notes) = (Records::from_text("text", text)?, Notes::new("--text"));
    Vetting::new(options).check(&records, &mut notes)?;
    Ok((records, notes.take()))
}
