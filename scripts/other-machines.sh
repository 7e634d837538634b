#!/bin/bash
# Runs the tests as they are built for another machine: for Windows under Wine, or for 64-bit ARM under qemu.
# Further arguments go to `cargo test`, in place of the whole selection. It is made for Debian, and needs:
#
#   apt-get install --no-install-recommends rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64 wine wine64 \
#       qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
#
#   scripts/other-machines.sh windows
#   scripts/other-machines.sh arm -p qrsbench-dsp --lib
set -euo pipefail
cd "$(dirname "$0")/.."
machine=${1:-} && shift || true
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/other-machines")
mkdir -p "$work"

# Debian's compiler comes with the source of the standard library, so no target has to be downloaded.
export RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 CARGO_PROFILE_DEV_DEBUG=0
test_for() {
    local target=$1 && shift
    /usr/bin/cargo test -Zbuild-std --locked --no-fail-fast --target-dir "$work" --target "$target" "$@"
}

# Rust takes its random numbers from a library that Wine 8 lacks.
supply_random_numbers() {
    x86_64-w64-mingw32-gcc -shared -o "$work/bcryptprimitives.dll" -x c - -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
C
    cp "$work/bcryptprimitives.dll" "$WINEPREFIX/drive_c/windows/system32/"
}

windows() {
    local wine=/usr/lib/wine/wine64
    export WINEPREFIX=$work/wine WINEDEBUG=-all CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=$wine
    if [[ ! -f $WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll ]]; then
        "$wine" wineboot --init
        supply_random_numbers
        # The tests know the checkout by a path with no drive, so their own folders must be on its drive.
        mkdir -p "$work/temp"
        for name in TEMP TMP; do
            "$wine" reg add 'HKCU\Environment' /f /v "$name" /d "Z:${work//\//\\}\\temp" >/dev/null
        done
        /usr/lib/wine/wineserver --wait
    fi
    (($#)) || set -- --workspace --tests
    test_for x86_64-pc-windows-gnu "$@"
}

# The tests of the kernels and of the detectors compare every instruction set, here NEON, with the scalar code.
arm() {
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64 QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    # An emulated test cannot start an ARM program by itself.
    export QRSBENCH_TEST_RUNNER=qemu-aarch64
    (($#)) || set -- --workspace --tests
    test_for aarch64-unknown-linux-gnu "$@"
}

case $machine in
windows | arm) "$machine" "$@" ;;
*) echo "usage: $0 windows|arm [ARGUMENTS FOR CARGO TEST]" >&2 && exit 2 ;;
esac
