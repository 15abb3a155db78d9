//! Lets tests and benchmarks turn a shortcut off, and lets tests see that a rare path has run.

#[cfg(test)]
use std::{collections::HashMap, sync::Mutex};

/// Guards one shortcut or rare path. [`Tuning::switch`](super::Tuning::switch) makes it.
///
/// In the product it is always on, takes no room and costs nothing. A build with the feature
/// `switches` turns off those that the environment variable `SAGP_WITHOUT` names, with commas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    #[cfg(any(test, feature = "switches"))]
    is_off: bool,
    #[cfg(test)]
    name: &'static str,
    #[cfg(test)]
    trace: Option<&'static Trace>,
}

impl Switch {
    #[inline(always)]
    pub(super) fn new(_name: &'static str, _tuning: &super::Tuning) -> Self {
        Self {
            #[cfg(all(feature = "switches", not(test)))]
            is_off: is_named_in_environment(_name),
            #[cfg(test)]
            is_off: _tuning.without == Some(_name),
            #[cfg(test)]
            name: _name,
            #[cfg(test)]
            trace: _tuning.trace,
        }
    }

    /// Whether the shortcut may be taken.
    #[inline(always)]
    pub fn is_on(self) -> bool {
        #[cfg(any(test, feature = "switches"))]
        if self.is_off {
            return false;
        }
        true
    }

    /// Says that the path has just been taken, and has done its work.
    #[inline(always)]
    pub fn note(self) {
        #[cfg(test)]
        {
            assert!(!self.is_off, "{} was taken though it is off", self.name);
            if let Some(trace) = self.trace {
                *crate::runtime::lock(&trace.0).entry(self.name).or_default() += 1;
            }
        }
    }
}

/// For an engine with many switches: defines a constant for each name, and a struct `Switches` with
/// a field for each, from lines such as `seeds, SEEDS = "seeds";`.
macro_rules! switches {
    ($($(#[$doc:meta])* $field:ident, $constant:ident = $name:literal;)*) => {
        $($(#[$doc])* pub(crate) const $constant: &str = $name;)*

        /// All the switches, looked up once. In the product this takes no room.
        #[derive(Clone, Copy, Debug)]
        pub(super) struct Switches {
            $(pub $field: $crate::engine::Switch,)*
        }

        impl Switches {
            pub fn new(tuning: &$crate::engine::Tuning) -> Self {
                Self { $($field: tuning.switch($constant),)* }
            }
        }
    };
}
pub(crate) use switches;

#[cfg(all(feature = "switches", not(test)))]
fn is_named_in_environment(name: &str) -> bool {
    static NAMES: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| std::env::var("SAGP_WITHOUT").unwrap_or_default());
    !NAMES.is_empty() && NAMES.split(',').any(|other| other == name)
}

/// How often each path was taken by the searches of one test.
#[cfg(test)]
#[derive(Default)]
pub(crate) struct Trace(Mutex<HashMap<&'static str, usize>>);

#[cfg(test)]
impl Trace {
    /// It is leaked, so that a [`Tuning`](super::Tuning) that points to it can be copied.
    pub fn new() -> &'static Self {
        Box::leak(Box::default())
    }

    pub fn count(&self, name: &str) -> usize {
        crate::runtime::lock(&self.0).get(name).copied().unwrap_or(0)
    }
}

#[cfg(test)]
impl std::fmt::Debug for Trace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Trace")
    }
}
