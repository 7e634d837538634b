//! The configs that are built into the binary, so that an installed qrsbench has them too.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use include_dir::{Dir, File, include_dir};
use qrsbench_api::suggestion;
use qrsbench_experiment::config::Reach;
use qrsbench_experiment::{ErrorKind, Experiment, Observer, Registry, yaml};
use qrsbench_records::files;

static CONFIGS: Dir<'_> = include_dir!("$QRSBENCH_CONFIGS");

/// Every shipped file, with its path below `configs/`.
pub fn all() -> Vec<&'static File<'static>> {
    let (mut found, mut folders) = (Vec::new(), vec![&CONFIGS]);
    while let Some(folder) = folders.pop() {
        found.extend(folder.files());
        folders.extend(
            folder.dirs().filter(|folder| !folder.path().ends_with("__pycache__") && !folder.path().ends_with(".venv")),
        );
    }
    found.sort_by_key(|file| (file.path().components().count(), file.path()));
    found
}

/// A shipped file by its path, with or without `configs/` and `.yaml`.
pub fn find(name: &Path) -> Option<&'static File<'static>> {
    let name = name.strip_prefix(".").unwrap_or(name);
    let name = name.strip_prefix("configs").unwrap_or(name);
    CONFIGS.get_file(name).or_else(|| CONFIGS.get_file(files::with_suffix(name, "yaml")))
}

pub fn unknown(name: &Path) -> anyhow::Error {
    let missing = |advice: &str| ErrorKind::Missing.error(format!("{}: {advice}", name.display()));
    if name.starts_with("examples") {
        return missing("no such file; `qrsbench init FOLDER` writes a study to start from");
    }
    let yaml = all().into_iter().filter(|file| files::extension(file.path()) == "yaml");
    let names = yaml.map(|file| file.path().with_extension("").display().to_string());
    let typed = name.strip_prefix("configs").unwrap_or(name).with_extension("").display().to_string();
    missing(&format!("there is no such file and no built-in config of this name; {}", suggestion(&typed, names)))
}

/// A config's file, from the disk or from inside the program.
pub struct ConfigFile {
    /// A shipped config is named as in the source tree.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    is_shipped: bool,
}

/// The file at `path`, or else the shipped one of that name.
pub fn read(path: &Path) -> Result<ConfigFile> {
    if !path.is_file()
        && let Some(file) = find(path)
    {
        return Ok(ConfigFile {
            path: Path::new("configs").join(file.path()),
            bytes: file.contents().to_vec(),
            is_shipped: true,
        });
    }
    if !path.exists() {
        return Err(unknown(path));
    }
    Ok(ConfigFile { path: path.to_owned(), bytes: files::read(path, yaml::MAX_BYTES)?, is_shipped: false })
}

pub fn load(path: &Path, registry: &Registry, observer: &dyn Observer) -> Result<Experiment> {
    let ConfigFile { path, is_shipped, .. } = read(path)?;
    if !is_shipped {
        return Experiment::load(&path, registry);
    }
    observer.note(&format!("using the built-in {}", path.display()));
    let read_shipped = |path: &Path| find(path).map(|file| file.contents().to_vec()).ok_or_else(|| unknown(path));
    let config = Experiment::load_with(&path, registry, &read_shipped)?;
    let runs_scripts =
        config.detectors.iter().any(|detector| !matches!(detector.reach, Reach::Name | Reach::Annotations(_)));
    ensure!(
        !runs_scripts,
        "{} needs its scripts on disk; write them out with: qrsbench configs --out configs",
        path.display()
    );
    Ok(config)
}
