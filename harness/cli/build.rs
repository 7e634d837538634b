//! Tells the crate where the files are that it builds in.

use std::path::Path;

fn main() {
    locate("QRSBENCH_CONFIGS", "configs", "../../configs");
    locate("QRSBENCH_STARTER", "starter", "../../examples/own");
}

/// A package cannot reach outside its own folder, so it has a `link` that `cargo package` follows.
/// Git on Windows checks a link out as a text file, and there the link's `target` serves.
fn locate(variable: &str, link: &str, target: &str) {
    let folder = if Path::new(link).is_dir() { link } else { target };
    let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(folder);
    println!("cargo::rustc-env={variable}={}", path.display());
    println!("cargo::rerun-if-changed={folder}");
}
