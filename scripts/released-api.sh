#!/bin/bash
# Checks that every crate still offers the public Rust API of each release. It needs cargo-semver-checks.
#
#   scripts/released-api.sh
set -euo pipefail
RELEASES=(12f0e55 6633fb6)
cd "$(dirname "$0")/.."
scripts=$PWD/scripts
work=${CARGO_TARGET_DIR:-$PWD/target}/released-api
compiler=$(rustc --version | cut -d' ' -f2)

# Writes a description of each crate of the current folder's workspace into the folder $1.
describe() {
    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json --document-private-items \
        --document-hidden-items --cap-lints allow" \
        cargo doc --quiet --workspace --lib --no-deps --locked --target-dir "$work/target"
    rm -rf "$1"
    mv "$work/target/doc" "$1"
    python3 "$scripts/open_default_structs.py" "$1"/*.json
}

for release in "${RELEASES[@]}"; do
    [[ -d $work/$release-$compiler ]] && continue
    rm -rf "$work/source"
    mkdir -p "$work/source"
    git archive "$release" | tar -x -m -C "$work/source"
    (cd "$work/source" && describe "$work/$release-$compiler")
    # Cargo could mistake the release's build products for those of the checkout.
    cargo clean --quiet --workspace --target-dir "$work/target"
done
describe "$work/current"

for release in "${RELEASES[@]}"; do
    for before in "$work/$release-$compiler"/*.json; do
        crate=$(basename "$before")
        echo "${crate%.json} of $release"
        cargo semver-checks --release-type minor --baseline-rustdoc "$before" --current-rustdoc "$work/current/$crate"
    done
done
