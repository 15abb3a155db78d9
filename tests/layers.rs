//! Each folder of `src` uses only the layers below it, and no search uses another.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up, as `docs/architecture.md` shows them.
const LAYERS: &[&str] = &[
    "error",
    "runtime",
    "structures",
    "settings",
    "pairing",
    "options",
    "text",
    "hit",
    "chance",
    "engine",
    "stream",
    "search",
    "formats",
    "pipeline",
    "python",
];

/// These serve every search alike, although they stand above the searches.
const WITHOUT_SEARCHES: &[&str] = &["formats", "pipeline"];

/// The files below `folder`, less the tests, which may use anything.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_product = |path: &PathBuf| {
        !["tests", "testing", "lib"].contains(&path.file_stem().unwrap().to_str().unwrap())
    };
    let files = |path: PathBuf| if path.is_dir() { sources(&path) } else { vec![path] };
    paths.filter(is_product).flat_map(files).collect()
}

/// The lines of `code` with a path that `module`, such as `["search", "sagps"]`, may not use.
fn violations<'c>(module: &[&str], code: &'c str) -> Vec<&'c str> {
    let own = LAYERS.iter().position(|&layer| layer == module[0]).expect("each folder is a layer");
    // A name that the crate's root exports would hide its layer, so it is refused too.
    let is_allowed = |path: &str| {
        let mut names = path.split(|c: char| !c.is_alphanumeric() && c != '_').step_by(2);
        match names.next().unwrap() {
            "search" if module[0] == "search" => names.next() == module.get(1).copied(),
            "search" if WITHOUT_SEARCHES.contains(&module[0]) => false,
            layer => LAYERS[..=own].contains(&layer),
        }
    };
    let depth = module.len().saturating_sub(usize::from(module[0] == "search")).max(1);
    let way_out = "super::".repeat(depth);
    let lines = code.lines().take_while(|&line| line != "mod tests {");
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .filter(|line| line.contains(&way_out) || !line.split("crate::").skip(1).all(is_allowed))
        .collect()
}

#[test]
fn folders_use_only_the_layers_below() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (files, mut found) = (sources(&root), Vec::new());
    for file in &files {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let names = path.iter().map(|name| name.to_str().unwrap());
        let module = Vec::from_iter(names.filter(|&name| name != "mod"));
        let code = fs::read_to_string(file).unwrap();
        let name_the_file = |line| format!("{}: {line}", path.display());
        found.extend(violations(&module, &code).into_iter().map(name_the_file));
    }
    assert!(files.len() > LAYERS.len());
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_kind_of_violation_is_seen() {
    let cases: [(&[&str], &str, bool); 9] = [
        (&["engine", "found"], "use crate::text::Text;", false),
        (&["engine", "found"], "use crate::stream::Feed;", true),
        (&["engine", "found"], "use crate::{Sagp, Side};", true),
        (&["engine", "found"], "use super::super::stream::Feed;", true),
        (&["pipeline"], "let hit = crate::search::sagps::Side::Left;", true),
        (&["python", "searches"], "use crate::search::sagps::Side;", false),
        (&["search", "sagps", "hit"], "use crate::search::sagps::Side;", false),
        (&["search", "stable", "hit"], "use crate::search::sagps::Side;", true),
        (&["search", "stable"], "use super::sagps::Side;", true),
    ];
    for (module, line, is_refused) in cases {
        assert_eq!(!violations(module, line).is_empty(), is_refused, "{module:?}: {line}");
    }
}
