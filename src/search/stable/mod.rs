//! Hairpins by free energy, and terminators.
