#!/bin/sh
# Names the Debian packages that a make target lacks, and installs them.
# usage: packages.sh build|demo|test|size
set -eu
build="gcc libc6-dev cmake ninja-build pkg-config libjansson-dev libzip-dev iverilog"
case $(dpkg --print-architecture 2>/dev/null) in
amd64 | arm64) build="$build libisal-dev" ;; # optional, and not packaged for every processor
esac
demo="$build flashrom python3"
size="gcc-arm-none-eabi libnewlib-arm-none-eabi python3"
test="$demo $size g++ git clang clang-format clang-tidy libclang-rt-dev verilator sigrok-cli
      qemu-system-arm spi-tools srecord binutils chromium gcovr dpkg-dev file man-db xxd
      bsdextrautils chromium-sandbox"
case $1 in
build) wanted=$build ;;
demo) wanted=$demo ;;
size) wanted=$size ;;
test) wanted=$test ;;
*) echo "packages.sh: unknown group $1" >&2; exit 2 ;;
esac

if ! command -v dpkg-query >/dev/null; then
    # shellcheck disable=SC2086
    echo "Not a Debian system; make sure that you have the equivalents of:" $wanted >&2
    exit 0
fi
missing=
for package in $wanted; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Missing packages:$missing; installing them." >&2
as_root=
[ "$(id -u)" -eq 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
