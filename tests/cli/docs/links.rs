//! Every link between the pages leads somewhere, and the README lists every page.

use std::path::Path;

use super::read;
use crate::support::in_repository;

fn manual_pages() -> Vec<String> {
    let names = in_repository("docs").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| format!("docs/{}", name.display())).filter(|path| path.ends_with(".md")).collect()
}

/// The lines of a page that are outside its blocks of code.
fn prose(page: &str) -> impl Iterator<Item = &str> {
    page.split("```").step_by(2).flat_map(str::lines)
}

/// The name that GitHub gives to the place of a heading.
fn anchor(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let words: String = heading.trim_start_matches('#').trim().chars().filter(is_kept).collect();
    words.to_lowercase().replace(' ', "-")
}

fn leads_somewhere(from: &str, link: &str) -> bool {
    let (file, place) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { from.into() } else { Path::new(from).with_file_name(file) };
    let target = target.to_str().unwrap();
    if !in_repository(target).exists() {
        return false;
    }
    place.is_empty() || prose(&read(target)).any(|line| line.starts_with('#') && anchor(line) == place)
}

#[test]
fn no_link_is_broken() {
    let other_pages = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "reports/README.md"].map(str::to_owned);
    let mut broken = Vec::new();
    for path in manual_pages().iter().chain(&other_pages) {
        let page = read(path);
        let links = prose(&page).flat_map(|line| line.split("](").skip(1)).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            if !leads_somewhere(path, link) {
                broken.push(format!("{path}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read("README.md");
    let (_, list) = readme.split_once("## Documentation").unwrap();
    let missing: Vec<String> = manual_pages().into_iter().filter(|path| !list.contains(&format!("({path})"))).collect();
    assert!(missing.is_empty(), "the README's table of pages lacks {missing:?}");
}
