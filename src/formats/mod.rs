//! All that is known of file formats: sequences come in, and hits go out.

pub(crate) mod input;
pub(crate) mod output;
