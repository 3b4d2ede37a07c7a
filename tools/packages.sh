#!/bin/sh
# Installs what a make target lacks: from Debian, or else into build/packages.
# usage: packages.sh build|demo|size|quick|test|test-all|lint|sanitize|coverage
set -eu
source=$(cd "$(dirname "$0")/.." && pwd)
packages=$source/build/packages

# shellcheck disable=SC2048,SC2086
from_debian() {
    if ! command -v dpkg-query >/dev/null; then
        echo "Not a Debian system; make sure that you have the equivalents of:" $* >&2
        return
    fi
    missing=
    for package in $*; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0

    echo "Missing packages:$missing; installing them." >&2
    as_root=
    [ "$(id -u)" -eq 0 ] || as_root=sudo
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

# Debian 12's eslint is too old to parse today's JavaScript.
eslint_from_npm() {
    command -v npm >/dev/null || from_debian npm
    prefix=$packages/eslint
    cmp -s "$source/tools/lint/package-lock.json" "$prefix/installed" && return
    mkdir -p "$prefix"
    cp "$source/tools/lint/package.json" "$source/tools/lint/package-lock.json" "$prefix"
    npm ci --prefix "$prefix" --ignore-scripts --no-audit --no-fund
    cp "$prefix/package-lock.json" "$prefix/installed"
}

# Without them their test is skipped, so a failure here does not stop the others.
simulators_from_conda_forge() {
    prefix=$packages/simulators
    [ "$(cat "$prefix/installed" 2>/dev/null)" = "$*" ] && return
    rm -rf "$prefix"
    if timeout 400 micromamba create -q -y -p "$prefix" --override-channels -c conda-forge "$@"; then
        echo "$*" >"$prefix/installed"
    else
        echo "packages.sh: $* not installed; they need micromamba and conda-forge" >&2
    fi
}

build="gcc libc6-dev cmake ninja-build pkg-config libjansson-dev libzip-dev iverilog"
case $(dpkg --print-architecture 2>/dev/null) in
amd64 | arm64) build="$build libisal-dev" ;; # optional, and not packaged for every processor
esac
quick="$build python3 xxd bsdextrautils"
size="gcc-arm-none-eabi libnewlib-arm-none-eabi python3"
test="$quick $size flashrom g++ git verilator sigrok-cli qemu-system-arm spi-tools srecord binutils
      chromium chromium-sandbox dpkg-dev file man-db"

case $1 in
build) from_debian "$build" ;;
demo) from_debian "$build flashrom python3" ;;
size) from_debian "$size" ;;
quick) from_debian "$quick" ;;
test) from_debian "$test" ;;
test-all)
    from_debian "$test"
    simulators_from_conda_forge verilator=5.052 iverilog=13_0
    ;;
lint)
    from_debian clang-format clang-tidy flake8 mypy
    eslint_from_npm
    ;;
sanitize) from_debian "$quick clang libclang-rt-dev" ;;
coverage) from_debian "$test gcovr" ;;
*) echo "packages.sh: unknown group $1" >&2; exit 2 ;;
esac
