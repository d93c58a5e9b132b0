#!/usr/bin/env bash
# Builds the fuzz targets into $OUT with ClusterFuzzLite's compiler and flags. With CFL_EXTRA_SHARD=I/N, it builds only
# every Nth of them, from the Ith on.
set -euo pipefail

shard=${CFL_EXTRA_SHARD:-1/1}
mapfile -t names < <(basename -s .cpp fuzz/targets/*.cpp | awk -v i="${shard%/*}" -v n="${shard#*/}" '(NR - i) % n == 0')

# The distribution's C++ libraries are built for libstdc++. The machine that runs the targets lacks them, so they go
# along in lib/; an RPATH, unlike a RUNPATH, also serves what they need in turn.
cmake -S . -B "$WORK/build" -G Ninja -DCMAKE_BUILD_TYPE=None -DMAYDAY_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
  -DCMAKE_CXX_FLAGS="$CXXFLAGS -stdlib=libstdc++" \
  -DCMAKE_EXE_LINKER_FLAGS="-Wl,--disable-new-dtags,-rpath,'\$ORIGIN/lib'"
cmake --build "$WORK/build" --target "${names[@]/#/fuzz_}"
python3 fuzz/export.py "$WORK/build" "$OUT" "${names[@]}"

mkdir -p "$OUT/lib"
ldd "${names[@]/#/$WORK/build/fuzz/fuzz_}" |
  awk '$2 == "=>" && $1 !~ /^lib(c|m|dl|rt|pthread|resolv)\.so/ { print $3 }' | sort -u | xargs cp -L -t "$OUT/lib"
