name: ClusterFuzzLite

on:
  schedule:
    - cron: "43 2 * * 1-6"
    - cron: "43 2 * * 0" # Prunes the corpus instead.
  workflow_dispatch:

permissions: read-all

jobs:
  batch:
    # The repository variable BASE_BUILDER is the full name of OSS-Fuzz's image base-builder:ubuntu-24-04.
    if: vars.BASE_BUILDER != ''
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4, 5, 6]
    steps:
      # The actions look for base_os_version in the checkout.
      - uses: actions/checkout@v4

      - name: Give the base image the name that the Dockerfile uses
        env:
          IMAGE: ${{ vars.BASE_BUILDER }}
        run: docker pull "$IMAGE" && docker tag "$IMAGE" base-builder:ubuntu-24-04

      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        env:
          CFL_EXTRA_SHARD: ${{ matrix.shard }}/6
        with:
          language: c++
          sanitizer: address

      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          github-token: ${{ secrets.GITHUB_TOKEN }}
          sanitizer: address
          mode: ${{ github.event.schedule == '43 2 * * 0' && 'prune' || 'batch' }}
          fuzz-seconds: 10800
          parallel-fuzzing: true
          minimize-crashes: true
