//! The paper's algorithms.

use crate::search::BoxedSource;
use crate::text::Joined;
use crate::{Interrupt, Options, Result, Sagp};

pub(crate) fn search(_: Joined, _: &Options, _: &Interrupt) -> Result<BoxedSource<'static, Sagp>> {
    todo!()
}
