# Builds what a release needs, and keeps it as the run's artifacts. It publishes nothing.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/test.yml

  source:
    name: Source distribution
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: |
          version="$(cargo metadata --no-deps --format-version 1 | jq -r '.packages[] | select(.name == "rotfeat") | .version')"
          if [[ "$GITHUB_REF_NAME" != "v$version" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml has version $version"
            exit 1
          fi
      - run: pipx run --spec "$(grep '^maturin==' .ci/requirements.txt)" maturin sdist --out dist
      - uses: actions/upload-artifact@v5
        with:
          name: sdist
          path: dist/*.tar.gz
          if-no-files-found: error

  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # Each is built on its own processor, so that it can be tried before it is kept.
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
          - { runner: windows-11-arm, target: aarch64-pc-windows-msvc }
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET" --no-self-update
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"

      - name: Link Windows' C runtime in, so that nothing else need be installed
        if: runner.os == 'Windows'
        run: echo "RUSTFLAGS=-C target-feature=+crt-static" >> "$GITHUB_ENV"
      - name: Build the binary, and try it
        run: |
          cargo install --locked --path . --target "$TARGET" --root installed --target-dir "$RUNNER_TEMP/binary"
          installed/bin/rotfeat extract assets -o tried/features
          installed/bin/rotfeat restore tried/features -o tried/restored
          installed/bin/rotfeat compare assets tried/restored
      - name: Pack it
        run: |
          name="rotfeat-${GITHUB_REF_NAME//\//-}-$TARGET"
          mkdir "$name" packed
          cp installed/bin/* README.md "$name"
          if [[ "$RUNNER_OS" == Windows ]]; then
            python -m zipfile --create "packed/$name.zip" "$name"
          else
            tar -czf "packed/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v5
        with:
          name: binary-${{ matrix.target }}
          path: packed/*
          if-no-files-found: error

      # On Linux this builds in a manylinux container.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: "2_28"
          args: --release --out dist
      - name: Try it
        run: |
          python -m pip install dist/*.whl
          rotfeat extract assets -o tried/from-wheel
          python -c 'import rotfeat; rotfeat.Windows("tried/from-wheel", ["root_pos"], 8, group=0)[0]'
      - uses: actions/upload-artifact@v5
        with:
          name: wheel-${{ matrix.target }}
          path: dist/*.whl
          if-no-files-found: error
