name: R CMD check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    name: ${{ matrix.os }}, R ${{ matrix.r }}, Rust ${{ matrix.rust }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, r: release, rust: stable}
          - {os: ubuntu-latest, r: '4.2', rust: '1.71'}
          - {os: macos-latest, r: release, rust: stable}
          - {os: windows-latest, r: release, rust: stable, target: x86_64-pc-windows-gnu}
    env:
      GITHUB_PAT: ${{ secrets.GITHUB_TOKEN }}
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: ${{ matrix.rust }}
          targets: ${{ matrix.target }}
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
          needs: check
      - name: Test the core
        if: matrix.rust == 'stable'
        run: cargo test --manifest-path src/rust/core/Cargo.toml --locked --target-dir "${{ runner.temp }}/target"
      # A checkout has no bundled crates, and its build keeps the static library. The check warns of
      # both, so only errors fail here. `make check` holds the tarball to the full standard.
      - uses: r-lib/actions/check-r-package@v2
        with:
          error-on: '"error"'
          upload-snapshots: true
