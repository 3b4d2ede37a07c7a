#!/bin/sh
# Runs one fuzzer from its seeds, in a corpus that is thrown away.
# usage: fuzz.sh FUZZER [LIBFUZZER OPTION...]
set -eu
fuzzer=$1
shift
corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT
if [ -d "$fuzzer.seeds" ]; then
    cp -R "$fuzzer.seeds/." "$corpus"
fi
"$fuzzer" -verbosity=0 -print_final_stats=1 -timeout=60 -artifact_prefix="$fuzzer." "$@" "$corpus"
