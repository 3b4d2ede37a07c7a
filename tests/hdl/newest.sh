#!/bin/sh
# Runs a command with newer simulators than Debian's, which micromamba installs in the build folder.
set -eu
skip() {
    echo "skipped: $1"
    exit 77
}
[ "$NORSIM_SANITIZE" = 0 ] || skip "the simulators cannot load a sanitized library"
prefix=$NORSIM_BUILD/simulators
if [ ! -f "$prefix/complete" ]; then
    command -v micromamba >/dev/null || skip "micromamba is not installed"
    rm -rf "$prefix"
    timeout 400 micromamba create -q -y -p "$prefix" --override-channels -c conda-forge \
        verilator=5.052 iverilog=13_0 || skip "micromamba could not install the simulators"
    touch "$prefix/complete"
fi
PATH=$prefix/bin:$PATH exec "$@"
