# Builds a wheel and a program for each system, and an sdist. A tag such as v0.2.0 also puts them into a draft
# release. Nothing is uploaded to PyPI. This workflow has not been run yet.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: linux-x86_64, os: ubuntu-24.04}
          - {name: linux-arm64, os: ubuntu-24.04-arm}
          - {name: macos-arm64, os: macos-latest}
          - {name: macos-x86_64, os: macos-15-intel}
          - {name: windows-x86_64, os: windows-latest, ending: .exe}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable

      # The runner's own C library is newer than that of most clusters, so Zig links against an old one.
      - name: Build the program for Linux
        if: runner.os == 'Linux'
        run: |
          python -m pip install cargo-zigbuild
          target=$(uname -m)-unknown-linux-gnu
          cargo zigbuild --release --locked --target "$target.2.17"
          install -D "target/$target/release/qrsbench" target/release/qrsbench

      - name: Build the program for macOS or Windows
        if: runner.os != 'Linux'
        run: cargo build --release --locked

      - name: Pack the program and try it
        run: |
          mkdir dist
          tar -czf dist/qrsbench-${{ matrix.name }}.tar.gz LICENSE -C target/release qrsbench${{ matrix.ending }}
          target/release/qrsbench run quickstart

      # On Linux this builds in a container with an old C library, so that the wheel also runs on a cluster.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist --target-dir target/wheel
          manylinux: "2014"

      - name: Try the wheel outside the checkout
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install numpy pandas
          python -m pip install --no-index --find-links "$GITHUB_WORKSPACE/dist" qrsbench
          qrsbench init study
          python -c "import qrsbench; assert (qrsbench.run('study/study.yaml').results.status == 'ok').all()"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist

      - name: Install the sdist outside the checkout, and try it
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install "$GITHUB_WORKSPACE"/dist/*.tar.gz
          qrsbench init study
          python -c "import qrsbench; assert (qrsbench.run('study/study.yaml').results.status == 'ok').all()"

      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [build, sdist]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
