//! Which symbols pair: the one place that knows.

use super::Text;
use crate::Pairing;
use crate::search::options::Common;
use crate::structures::Symbol;

/// A pairing, with its treatment of letter case, as tables.
pub(crate) struct Rule {
    pub pairing: Pairing,
    /// For each byte, its class: symbols of one class behave alike. A base is one of four bits,
    /// and zero pairs with nothing. Under identity, a class is the symbol itself.
    classes: [u8; 256],
    /// For each byte, the classes that it pairs with.
    partners: [u8; 256],
}

impl Rule {
    /// The rule that `options` give for `text`.
    pub fn of(text: &Text, options: &Common) -> &'static Self {
        const fn both(pairing: Pairing) -> [Rule; 2] {
            [Rule::new(pairing, false), Rule::new(pairing, true)]
        }
        let (rules, fold_case) = match options.pairing {
            Pairing::Identity => (&const { both(Pairing::Identity) }, text.ignore_case),
            Pairing::WatsonCrick => (&const { both(Pairing::WatsonCrick) }, !options.skip_masked),
            Pairing::Wobble => (&const { both(Pairing::Wobble) }, !options.skip_masked),
            Pairing::Mirror => (&const { both(Pairing::Mirror) }, !options.skip_masked),
        };
        &rules[usize::from(fold_case)]
    }

    const fn new(pairing: Pairing, fold_case: bool) -> Self {
        const A: u8 = 1;
        const C: u8 = 2;
        const G: u8 = 4;
        const T: u8 = 8;
        let mut rule = Self { pairing, classes: [0; 256], partners: [0; 256] };
        let mut byte = 0;
        while byte < 256 {
            let letter = if fold_case { (byte as u8).to_ascii_uppercase() } else { byte as u8 };
            let (base, complement, wobble) = match letter {
                b'A' => (A, T, 0),
                b'C' => (C, G, 0),
                b'G' => (G, C, T),
                b'T' | b'U' => (T, A, G),
                _ => (0, 0, 0),
            };
            (rule.classes[byte], rule.partners[byte]) = match pairing {
                Pairing::Identity => (letter, letter),
                Pairing::WatsonCrick => (base, complement),
                Pairing::Wobble => (base, complement | wobble),
                Pairing::Mirror => (base, base),
            };
            byte += 1;
        }
        rule
    }

    #[inline]
    pub fn is_identity(&self) -> bool {
        self.pairing == Pairing::Identity
    }

    /// The class of `symbol`.
    #[inline]
    pub fn class<S: Symbol>(&self, symbol: S) -> u32 {
        self.look_up(&self.classes, symbol)
    }

    /// The class that pairs with `symbol`; under wobble, the union of such classes.
    #[inline]
    pub fn partner<S: Symbol>(&self, symbol: S) -> u32 {
        self.look_up(&self.partners, symbol)
    }

    /// Whether symbols of this class pair with nothing.
    #[inline]
    pub fn is_inert(&self, class: u32) -> bool {
        class == 0 && !self.is_identity()
    }

    #[inline]
    pub fn pairs<S: Symbol>(&self, a: S, b: S) -> bool {
        let (class, partner) = (self.class(a), self.partner(b));
        if self.is_identity() { class == partner } else { class & partner != 0 }
    }

    /// How many pairs `before`, from its end, and `after` make in a row.
    #[inline(always)]
    pub fn leading_pairs<S: Symbol, const N: usize>(
        &self,
        before: &[S; N],
        after: &[S; N],
    ) -> usize {
        let mut paired = 0u32;
        for (&a, &b) in before.iter().zip(after.iter().rev()) {
            paired = 2 * paired + u32::from(self.pairs(a, b));
        }
        paired.trailing_ones() as usize
    }

    #[inline]
    fn look_up<S: Symbol>(&self, table: &[u8; 256], symbol: S) -> u32 {
        match table.get(symbol.index()) {
            Some(&entry) => entry.into(),
            None if self.is_identity() => symbol.into(),
            None => 0,
        }
    }
}

/// Symbols together with the rule that pairs them.
#[derive(Clone, Copy)]
pub(crate) struct Paired<'t, S> {
    pub symbols: &'t [S],
    pub rule: &'static Rule,
}

impl<S: Symbol> Paired<'_, S> {
    /// Whether the symbols at two positions pair.
    #[inline]
    pub fn pairs(&self, i: usize, j: usize) -> bool {
        self.rule.pairs(self.symbols[i], self.symbols[j])
    }
}
