//! Tells the crate where the files are that it builds in, and which commit it is built from.

use std::path::Path;
use std::process::Command;

fn main() {
    locate("QRSBENCH_CONFIGS", "configs", "../../configs");
    locate("QRSBENCH_STARTER", "starter", "../../examples/own");
    println!("cargo::rustc-env=QRSBENCH_REVISION={}", revision().unwrap_or_default());
}

/// It is `None` outside a checkout of this project, as in a package.
fn revision() -> Option<String> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git").arg("--no-optional-locks").args(arguments).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    git(&["rev-parse", "--show-prefix"]).filter(|prefix| prefix == "harness/library/")?;
    let commits = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    for path in [&commits, "../../detectors", "../../harness"].into_iter().filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let is_modified = !git(&["status", "--porcelain", "--", "../../detectors", "../../harness"])?.is_empty();
    Some(git(&["rev-parse", "--short=7", "HEAD"])? + if is_modified { "-modified" } else { "" })
}

/// A package cannot reach outside its own folder, so it has a `link` that `cargo package` follows.
/// Git on Windows checks a link out as a text file, and there the link's `target` serves.
fn locate(variable: &str, link: &str, target: &str) {
    let folder = if Path::new(link).is_dir() { link } else { target };
    let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(folder);
    println!("cargo::rustc-env={variable}={}", path.display());
    println!("cargo::rerun-if-changed={folder}");
}
