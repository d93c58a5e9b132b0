name: Fuzz

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:
    inputs:
      duration:
        description: How long to fuzz, such as 30m or 4h
        default: 4h

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 355
    env:
      CCACHE_DIR: /tmp/ccache
      IS_NIGHT: ${{ github.event_name == 'schedule' || github.event_name == 'workflow_dispatch' }}
      DURATION: ${{ inputs.duration || '4h' }}
    steps:
      - uses: actions/checkout@v4

      - uses: actions/cache@v4
        with:
          path: /tmp/ccache
          key: ccache-${{ github.sha }}
          restore-keys: ccache-

      - name: Replay the regression inputs, and run each target briefly
        if: env.IS_NIGHT != 'true'
        run: ./dev fuzz

      # A cache cannot be changed, so each night saves a new one, and takes the latest.
      - uses: actions/cache/restore@v4
        if: env.IS_NIGHT == 'true'
        with:
          path: build-fuzz/fuzz/corpus
          key: corpus-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-

      - name: Fuzz for the night
        if: env.IS_NIGHT == 'true'
        run: ./dev night "$DURATION" --least-coverage 90

      - uses: actions/cache/save@v4
        if: ${{ !cancelled() && env.IS_NIGHT == 'true' }}
        with:
          path: build-fuzz/fuzz/corpus
          key: corpus-${{ github.run_id }}-${{ github.run_attempt }}

      - name: Find the planted faults
        if: ${{ !cancelled() && env.IS_NIGHT == 'true' }}
        run: ./dev fuzz --planted

      - name: Keep the report and the findings
        if: ${{ failure() || env.IS_NIGHT == 'true' }}
        uses: actions/upload-artifact@v4
        with:
          name: fuzz-${{ github.run_attempt }}
          path: |
            build-fuzz/fuzz/night.txt
            build-fuzz/fuzz/findings
            fuzz/regressions
