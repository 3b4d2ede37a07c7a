#!/bin/sh
# Runs a command with newer simulators than Debian's, which tools/packages.sh installs.
set -eu
prefix=$NORSIM_SOURCE/build/packages/simulators
if [ ! -f "$prefix/installed" ]; then
    echo "skipped: the newest simulators are missing; tools/packages.sh test-all installs them"
    exit 77
fi
PATH=$prefix/bin:$PATH exec "$@"
