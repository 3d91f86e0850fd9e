name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - run: bash .ci/run
      - name: Show the benchmark comparison
        if: ${{ !cancelled() && hashFiles('results/gate/comparison.md') != '' }}
        run: cat results/gate/comparison.md >> "$GITHUB_STEP_SUMMARY"

  continuous:
    if: ${{ github.event_name == 'pull_request' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2 # the merge commit, and the base as its first parent
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: make continuous BASE=HEAD^
      - name: Show the comparison with the base
        if: ${{ !cancelled() && hashFiles('results/continuous/comparison.md') != '' }}
        run: cat results/continuous/comparison.md >> "$GITHUB_STEP_SUMMARY"
