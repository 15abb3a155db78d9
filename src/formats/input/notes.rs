//! What the user should know of a file that could be read.

use std::hash::BuildHasher;

use super::Records;
use crate::message::Message;

/// The notes on one file.
pub(super) struct Notes {
    label: String,
    due: Vec<Message>,
}

impl Notes {
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), due: Vec::new() }
    }

    pub fn add(&mut self, mut note: Message) {
        note.0.insert(0, format!("{}: ", self.label).into());
        self.due.push(note);
    }

    pub fn take(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.due)
    }
}

/// Users' text as a message may hold it: short, and without control characters.
pub(super) fn shortened(text: &str) -> String {
    const MAX_LEN: usize = 60;
    let shown = text.chars().take(MAX_LEN).map(|symbol| match symbol {
        _ if symbol.is_control() => symbol.escape_debug().to_string(),
        _ => symbol.to_string(),
    });
    shown.chain(text.chars().nth(MAX_LEN).map(|_| "...".into())).collect()
}

/// Finds names that two files share, since their rows cannot be told apart.
#[derive(Default)]
pub(crate) struct SeenNames {
    /// Each name's hash, and the first file that has it.
    first_files: foldhash::HashMap<u64, usize>,
    labels: Vec<String>,
    /// In the latest file: the first shared name, the file that had it, and the number of them.
    shared: Option<(String, usize, u64)>,
    due: Vec<Message>,
}

impl SeenNames {
    /// Only so many names of each file are looked up, and only so many of all are kept.
    const MAX_NAMES: usize = 200_000;

    pub fn add(&mut self, label: &str, records: &Records) {
        if self.labels.last().is_none_or(|last| last != label) {
            self.end_file();
            self.labels.push(label.to_owned());
        }
        let file = self.labels.len() - 1;
        for index in 0..records.len() {
            let has_room = self.first_files.len() < Self::MAX_NAMES;
            if file == 0 && !has_room {
                break;
            }
            let name = records.header(index).0;
            let hash = foldhash::quality::FixedState::default().hash_one(&name);
            match self.first_files.get(&hash) {
                Some(&first) if first != file => {
                    self.shared.get_or_insert_with(|| (shortened(&name), first, 0)).2 += 1;
                }
                None if has_room => _ = self.first_files.insert(hash, file),
                _ => {}
            }
        }
    }

    /// Call it after each file, or after the last.
    pub fn take_notes(&mut self) -> Vec<Message> {
        self.end_file();
        std::mem::take(&mut self.due)
    }

    fn end_file(&mut self) {
        if let (Some((name, first, count)), Some(label)) = (self.shared.take(), self.labels.last())
        {
            let others = if count > 1 { format!(" (and {} more)", count - 1) } else { "".into() };
            self.due.push(Message::from(format!(
                "{label}: the name '{name}'{others} is also in {}, so the output does not tell \
                 their hits apart; search the files one by one",
                self.labels[first]
            )));
        }
    }
}
