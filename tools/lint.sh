#!/bin/sh
# clang-format and clang-tidy on all C and C++ code, or on the files named.
# usage: lint.sh BUILD_DIR [FILE...]
set -eu
build=$1
shift
# Each release of the two tools has its own verdicts, so the code is held to one.
if ! clang-format --version | grep -q 'version 14\.'; then
    echo "lint.sh: SKIPPED: it needs clang-format and clang-tidy 14, as in Debian 12" >&2
    [ -z "${CI:-}" ] # which must not skip it
    exit
fi
if [ $# -eq 0 ]; then
    # shellcheck disable=SC2046
    set -- $(find bench cli driver examples fuzz hdl include src tests \
        -name '*.[ch]' -o -name '*.cpp' | sort)
fi
clang-format --dry-run --Werror "$@"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
log=$scratch/log
# clang-tidy refuses the flags that only gcc has.
sed 's/ -fno-tree-loop-distribution//; s/ -mstringop-strategy=libcall//' \
    "$build/compile_commands.json" >"$scratch/compile_commands.json"
status=0
printf '%s\n' "$@" | grep '\.c$' |
    xargs -r -n 4 -P "$(nproc)" clang-tidy --quiet -p "$scratch" >"$log" 2>&1 || status=1
grep -v ' generated\.$' "$log" || true
exit $status
