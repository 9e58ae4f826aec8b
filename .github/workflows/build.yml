name: Build, test and pack

on: [push, pull_request]

permissions:
  contents: read

jobs:
  pack:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The container fixes the oldest glibc that docs/install.md names, whatever the runner has.
          - { os: ubuntu-latest, container: "rust:1.95-bookworm" }
          - { os: macos-latest, container: "" }
          - { os: windows-latest, container: "" }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      # In a container, git takes the workspace for another user's.
      - if: matrix.container
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          apt-get update && apt-get install -y --no-install-recommends libasound2-dev python3-venv
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: cargo xtask test
      - run: cargo xtask dist
      # The oldest Python that the wheel is for.
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - run: cargo xtask python
      - uses: actions/upload-artifact@v4
        with:
          name: myobench-${{ matrix.os }}
          # The archive and the wheel.
          path: target/dist/myobench-*
          if-no-files-found: error

  hosts:
    runs-on: ubuntu-latest
    container:
      image: rust:1.95-bookworm
      # JACK takes 107 MB of shared memory, and a container has 64.
      options: --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  wine:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: >
          apt-get update && apt-get install -y --no-install-recommends
          cargo-web gcc-mingw-w64-x86-64-win32 rust-web-src rustc-web
          libgl1 libgl1-mesa-dri libglx-mesa0 wine wine64 xvfb
      - run: cargo xtask windows

  release:
    if: github.event_name == 'push' && startsWith(github.ref, 'refs/tags/v')
    needs: [pack, hosts, wine]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: archives
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" archives/* --clobber
