#!/bin/sh
# Lints all the code, or the files named: C and C++ with clang-format and clang-tidy, Python with
# flake8 and, outside tests/, mypy, and JavaScript with eslint. Run it at the top of the checkout.
# usage: lint.sh BUILD_DIR [FILE...]
set -eu
build=$1
shift
settings=tools/lint
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
status=0

fail() {
    echo "lint.sh: $*" >&2
    status=1
}

# Writes the files that match a pattern to $scratch/chosen, and is false if there are none.
choose() {
    grep -E "$1" "$scratch/files" >"$scratch/chosen"
}

lint_c() {
    # Each release of the two tools has its own verdicts, so the code is held to one.
    if ! clang-format --version | grep -q 'version 14\.'; then
        echo "lint.sh: SKIPPED C: it needs clang-format and clang-tidy 14, as in Debian 12" >&2
        [ -z "${CI:-}" ] || fail "with CI set, nothing may be skipped"
        return
    fi
    xargs clang-format --dry-run --Werror <"$scratch/chosen" || fail "clang-format failed"
    # clang-tidy refuses the flags that only gcc has.
    sed 's/ -fno-tree-loop-distribution//; s/ -mstringop-strategy=libcall//' \
        "$build/compile_commands.json" >"$scratch/compile_commands.json"
    grep '\.c$' "$scratch/chosen" |
        xargs -r -n 4 -P "$(nproc)" clang-tidy --quiet -p "$scratch" >"$scratch/log" 2>&1 ||
        fail "clang-tidy failed"
    grep -v ' generated\.$' "$scratch/log" || true
}

lint_python() {
    xargs flake8 --config "$settings/python.ini" <"$scratch/chosen" || fail "flake8 failed"
    # One at a time, because programs in different folders may have the same name.
    grep -v '^tests/' "$scratch/chosen" |
        xargs -r -n 1 mypy --config-file "$settings/python.ini" --cache-dir "$build/mypy" ||
        fail "mypy failed"
}

lint_javascript() {
    modules=$PWD/build/packages/eslint/node_modules
    NODE_PATH=$modules xargs "$modules/.bin/eslint" --config "$settings/eslint.config.cjs" \
        --max-warnings 0 <"$scratch/chosen" || fail "eslint failed"
}

grep -v '^#' "$settings/exempt.txt" >"$scratch/exempt"
while read -r file; do
    [ -e "$file" ] || fail "$settings/exempt.txt names $file, which does not exist"
done <"$scratch/exempt"

if [ $# -gt 0 ]; then
    printf '%s\n' "$@"
else
    # What a release left in tests/released never changes.
    find . \( -path './build*' -o -path ./.git -o -path './tests/released/[0-9]*' \) -prune \
        -o -type f -print | sort
fi | sed 's|^\./||' | grep -vxFf "$scratch/exempt" >"$scratch/files" || true

if choose '\.py$'; then lint_python; fi
if choose '\.[cm]?js$'; then lint_javascript; fi
if choose '\.([ch]|[ch]pp)$'; then lint_c; fi
exit $status
