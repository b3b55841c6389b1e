name: CI

# Pushes to main get here through release.yml, which waits for the verdict.
on:
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  everything:
    name: Linux, with Ceph, Wine and packaging
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # The scripts for Ceph and Wine are written for Debian's packages.
    container:
      image: node:20
      # Reaps the processes that the tests kill.
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: chown -R root:root .
      - run: bash .ci/run

  test:
    name: ${{ matrix.os }}, Node ${{ matrix.node }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
        include:
          - os: ubuntu-latest
            node: 22
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: npx -y pnpm@12.29.0 install --frozen-lockfile
      # Before any build, as on a fresh clone.
      - run: npx -y pnpm@12.29.0 test
      # What the Windows stage of .ci/run shows under Wine, on the real system. Ceph runs on Linux
      # alone, so S3 is its stand-in here.
      - run: npx -y pnpm@12.29.0 test:long --project platforms --project folder --project deaths --project s3
      - run: npx -y pnpm@12.29.0 demo
      - run: npx -y pnpm@12.29.0 run check types footprint
