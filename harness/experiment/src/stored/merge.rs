//! Joining shards into the folder that one run would have made.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use qrsbench_records::files;

use super::cache::cache_folder;
use super::folder::RunFolder;
use super::jobs::{by_record, read_jobs};
use super::manifest::Description;
use super::outcome::Outcome;
use super::study::DescribedStudy;
use crate::observer::Observer;
use crate::shell::{shell_words, split_words};

type Part<'a> = (&'a PathBuf, Description);

/// Merges the shards in `sources` into `out`. One whole run is simply copied.
pub fn merge_runs(sources: &[PathBuf], out: &Path, observer: &dyn Observer) -> Result<RunFolder> {
    let mut parts: Vec<Part<'_>> =
        sources.iter().map(|path| Ok((path, Description::read(path)?))).collect::<Result<_>>()?;
    parts.sort_by_key(|part| part.1.shard.map(|shard| shard.index));
    check(&parts)?;
    let is_out = |source: &PathBuf| files::is_same(source, out);
    ensure!(!sources.iter().any(is_out), "{} is one of the shards; give --out another folder", out.display());

    let mut merged = Description { shard: None, complete: false, jobs: 0, ..parts[0].1.clone() };
    for (path, manifest) in &parts {
        // Fails for an unfinished shard, before anything is written.
        drop(read_jobs(path, manifest)?);
        for (own, other) in merged.study.detectors.iter_mut().zip(&manifest.study.detectors) {
            own.software.extend(other.software.clone());
        }
        for (file, sha256) in &manifest.inputs {
            let known = merged.inputs.entry(file.clone()).or_insert_with(|| sha256.clone());
            ensure!(
                known == sha256,
                "{} and the other shards read different versions of {file}; run them again on the same data",
                path.display()
            );
        }
        merged.warnings.extend(manifest.warnings.iter().cloned());
        merged.cautions.extend(manifest.cautions.iter().cloned());
        merged.jobs += manifest.jobs;
    }
    for list in [&mut merged.warnings, &mut merged.cautions] {
        list.sort();
        list.dedup();
    }
    if parts[0].1.shard.is_some() {
        merged.command = without_shard(&merged.command, out);
    }

    let folder = RunFolder::claim(out)?;
    folder.begin(&merged)?;
    folder.write_jobs(in_order(&parts))?;
    for (path, _) in &parts {
        copy_tree(&cache_folder(path), &cache_folder(out))?;
    }
    folder.finish(merged, observer)?;
    Ok(folder)
}

/// The study without what only running it finds out.
fn as_planned(study: &DescribedStudy) -> DescribedStudy {
    let mut study = study.clone();
    study.detectors.iter_mut().for_each(|detector| detector.software.clear());
    study
}

fn check(parts: &[Part<'_>]) -> Result<()> {
    let same_study = |a: &Description, b: &Description| {
        a.config_text == b.config_text && as_planned(&a.study) == as_planned(&b.study)
    };
    let same_run = |a: &Description, b: &Description| a.tool_build == b.tool_build && same_study(a, b);
    // The odd one out is the one that fewest agree with.
    let agreeing = |part: &&Part<'_>| parts.iter().filter(|other| same_run(&other.1, &part.1)).count();
    let (usual_path, usual) = parts.iter().rev().max_by_key(agreeing).context("name at least one run's folder")?;
    let count = usual.shard.map_or(1, |shard| shard.count);
    let mut found: Vec<Option<&PathBuf>> = vec![None; count];
    for (path, manifest) in parts {
        let (shown, usual_shown) = (path.display(), usual_path.display());
        // Another build may describe the same config differently, so this comes first.
        ensure!(
            manifest.tool_build == usual.tool_build,
            "{shown} and {usual_shown} were made by different builds of qrsbench; run all shards with the same build"
        );
        ensure!(
            same_study(manifest, usual),
            "{shown} and {usual_shown} were made with different configs, species, records or scripts; leave {shown} out \
             or run it again"
        );
        let (index, of) = manifest.shard.map_or((1, 1), |shard| (shard.index, shard.count));
        ensure!(
            of == count && (1..=count).contains(&index),
            "{shown} is shard {index}/{of}, but {usual_shown} is one of {count}"
        );
        if let Some(twin) = found[index - 1].replace(path) {
            bail!("{shown} and {} are both shard {index}/{count}; name each once", twin.display());
        }
    }
    let missing: Vec<String> =
        (1..=count).filter(|index| found[index - 1].is_none()).map(|index| format!("{index}/{count}")).collect();
    ensure!(missing.is_empty(), "missing shard {}; run each with --shard, and name its folder too", missing.join(", "));
    Ok(())
}

/// Shards are successive slices of the run, so only a record that two of them share needs sorting.
fn in_order<'a>(parts: &'a [Part<'_>]) -> impl Iterator<Item = Result<Vec<Outcome>>> + 'a {
    let outcomes = parts.iter().flat_map(|(path, manifest)| -> Box<dyn Iterator<Item = Result<Outcome>>> {
        match read_jobs(path, manifest) {
            Ok(outcomes) => Box::new(outcomes),
            Err(error) => Box::new(std::iter::once(Err(error))),
        }
    });
    by_record(outcomes).map(|record| {
        let mut outcomes = record?;
        outcomes.sort_by_key(Outcome::order);
        Ok(outcomes)
    })
}

fn without_shard(command: &str, out: &Path) -> String {
    let mut words = split_words(command).unwrap_or_default();
    for flag in ["--shard", "--out"] {
        if let Some(index) = words.iter().position(|word| word == flag) {
            words.drain(index..(index + 2).min(words.len()));
        }
    }
    words.extend(["--out".to_owned(), out.display().to_string()]);
    shell_words(words)
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    for entry in from.read_dir().into_iter().flatten().flatten() {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_tree(&from, &to)? } else { files::write(&to, files::read(&from, u64::MAX)?)? }
    }
    Ok(())
}
