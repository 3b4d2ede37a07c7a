#!/bin/sh
# Runs one test for ctest. Exit status 77 says that it could not run, which in CI is a failure.
# usage: launch.sh COMMAND...
"$@"
status=$?
if [ "$status" -eq 77 ] && [ -n "${CI:-}" ]; then
    echo "FAILED: with CI set, no test may be skipped"
    exit 1
fi
exit "$status"
