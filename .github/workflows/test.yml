name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      PYTHONUTF8: "1"
      REQUIRE_BROWSER: "1"
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # a test installs the book from this clone
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - name: Install the book
        run: python run.py --version
      - name: Install Chromium
        shell: bash
        run: .venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python -m playwright install --with-deps chromium
      - name: Run every check
        run: python run.py test
