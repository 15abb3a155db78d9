# Builds the wheels for a version tag, tests each on its own platform, and only then attaches them
# to a draft release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: rustup update stable
      - run: make wheels
      - uses: actions/upload-artifact@v7
        with:
          name: dist
          path: dist

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, wheel: manylinux*_x86_64 }
          - { os: ubuntu-24.04-arm, wheel: manylinux*_aarch64 }
          - { os: macos-latest, wheel: macosx_*_arm64 }
          - { os: macos-15-intel, wheel: macosx_*_x86_64 }
          - { os: windows-latest, wheel: win_amd64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v8
        with:
          name: dist
          path: dist
      - run: python tests/try_install.py --without-rust dist/*-${{ matrix.wheel }}.whl
      - run: python -m pip install "pip>=25.1"
      - run: python -m pip install --group test dist/*-${{ matrix.wheel }}.whl
      - run: python -m pytest -ra

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: test
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: dist
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
