# The tests on the three systems. Linux runs them all; the others run what a student does.
name: Test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, tests: --workspace }
          - { os: ubuntu-24.04-arm, tests: --workspace }
          - { os: macos-latest, tests: --workspace --lib --test laptop }
          - { os: windows-latest, tests: --workspace --lib --test laptop }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: cargo test --locked --release ${{ matrix.tests }}
        env:
          # These machines lack root and some tools, and the tests that need those may skip.
          CI: "false"
