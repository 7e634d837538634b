# Builds a wheel and a program for each system. A tag such as v0.2.0 also puts them into a draft release.
# Nothing is uploaded to PyPI. This workflow has not been run yet.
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
          - {name: linux-x86_64, os: ubuntu-22.04}
          - {name: linux-arm64, os: ubuntu-22.04-arm}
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

      - name: Build the program and try it
        run: |
          cargo build --release --locked
          mkdir dist
          tar -czf dist/qrsbench-${{ matrix.name }}.tar.gz LICENSE -C target/release qrsbench${{ matrix.ending }}
          target/release/qrsbench run quickstart

      # On Linux this builds in a container with an old C library, so that the wheel also runs on a cluster.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist --target-dir target/wheel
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

  draft:
    if: github.ref_type == 'tag'
    needs: build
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
