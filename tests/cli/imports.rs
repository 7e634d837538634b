//! Inside each crate, modules use each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::in_repository;

type Graph = BTreeMap<String, BTreeSet<String>>;

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

/// A file's code without its comments and its tests, and without the lines that keep released names in their places.
fn code_of(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.lines().take_while(|line| !line.starts_with("mod tests"));
    code.filter(|line| !line.trim_start().starts_with("//") && !line.starts_with("pub use crate::released::"))
        .collect::<Vec<_>>()
        .join(" ")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The names that follow `prefix`: `a` in `prefix::a::b`, and `a` and `c` in `prefix::{a::b, c}`.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => {
                names.extend(list.split(';').next().unwrap().split(',').filter_map(|item| words(item).next()))
            }
            None => names.extend(words(rest).next()),
        }
    }
    names
}

/// For the modules directly in `folder`, which of them each one uses. `path` is how the crate names the folder.
fn graph_of(folder: &Path, path: &str) -> Graph {
    let is_parent = |entry: &PathBuf| ["mod", "lib", "main"].contains(&name_of(entry).as_str());
    let is_rust = |entry: &PathBuf| entry.is_dir() || entry.extension() == Some("rs".as_ref());
    let (parents, modules): (Vec<PathBuf>, Vec<PathBuf>) =
        entries(folder).into_iter().filter(is_rust).partition(is_parent);

    // A name that the parent passes on belongs to the module that it comes from.
    let mut owners: BTreeMap<String, String> =
        modules.iter().map(|module| (name_of(module), name_of(module))).collect();
    for parent in &parents {
        for import in code_of(parent).split("use ").skip(1).map(|rest| rest.split(';').next().unwrap().to_owned()) {
            let mut names = words(&import).filter(|&word| word != "self");
            if let Some(module) = names.next().filter(|module| modules.iter().any(|known| name_of(known) == *module)) {
                for name in names {
                    owners.entry(name.to_owned()).or_insert(module.to_owned());
                }
            }
        }
    }

    let mut graph = Graph::new();
    for module in &modules {
        let mut pending = vec![module.clone()];
        while let Some(entry) = pending.pop() {
            if entry.is_dir() {
                pending.extend(entries(&entry).into_iter().filter(is_rust));
                continue;
            }
            let code = code_of(&entry);
            let mut names = names_after(&code, &format!("{path}::"));
            if entry == *module || entry == module.join("mod.rs") {
                names.extend(names_after(&code, "super::"));
            }
            let used = names.into_iter().filter_map(|name| owners.get(name)).filter(|&owner| *owner != name_of(module));
            graph.entry(name_of(module)).or_default().extend(used.cloned());
        }
    }
    graph
}

/// The modules that are left once those that use no other have been taken away, again and again.
fn entangled(mut graph: Graph) -> Graph {
    while let Some(leaf) = graph.iter().find(|(_, used)| used.iter().all(|name| !graph.contains_key(name))) {
        graph.remove(&leaf.0.clone());
    }
    graph
}

#[test]
fn no_modules_import_each_other() {
    let crates = ["detectors", "harness"].into_iter().flat_map(|folder| entries(&in_repository(folder)));
    let mut pending: Vec<(PathBuf, String)> = crates.map(|folder| (folder.join("src"), "crate".to_owned())).collect();
    let mut circles = Vec::new();
    while let Some((folder, path)) = pending.pop() {
        let left = entangled(graph_of(&folder, &path));
        if !left.is_empty() {
            circles.push(format!("{}: {left:?}", folder.display()));
        }
        let subfolders = entries(&folder).into_iter().filter(|entry| entry.is_dir());
        pending.extend(subfolders.map(|subfolder| (subfolder.clone(), format!("{path}::{}", name_of(&subfolder)))));
    }
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn a_circle_through_a_name_that_the_parent_passes_on_is_seen() {
    let sandbox = crate::support::Sandbox::new();
    sandbox.write("src/lib.rs", "mod a; mod b; mod c; pub use a::Thing;").write("src/c.rs", "");
    sandbox.write("src/a.rs", "use super::{b::other, c};").write("src/b/mod.rs", "use crate::Thing;");
    assert_eq!(entangled(graph_of(&sandbox.path("src"), "crate")).into_keys().collect::<Vec<_>>(), ["a", "b"]);
}
