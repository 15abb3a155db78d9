//! What a search finds by chance.
