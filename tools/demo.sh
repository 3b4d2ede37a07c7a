#!/bin/sh
# A short tour, for `make demo`.
# usage: demo.sh BUILD_DIR
set -eu
source=$(cd "$(dirname "$0")/.." && pwd)
build=$(cd "$1" && pwd)
PATH=$build:$PATH:/usr/sbin
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$scratch"' EXIT
cd "$scratch"

show() {
    printf '$ %s\n' "$*"
    "$@"
}

# Runs a command that is meant to find a bug, and fails if it does not.
catch() {
    status=0
    show "$@" || status=$?
    [ "$status" -eq 1 ]
}

printf '\n== 1. Unmodified flashrom writes and verifies an S25FL164K\n\n'
head -c 8388608 /dev/urandom >firmware.bin
mkfifo announced
echo '$ norsim serve --part S25FL164K --image flash.bin --port 0 &'
norsim serve --part S25FL164K --image flash.bin --port 0 >announced &
server=$!
exec 3<announced
read -r line <&3
echo "$line"
show flashrom -p "serprog:ip=${line##* }" -c S25FL164K -w firmware.bin
kill -INT "$server"
cat <&3
wait "$server"
server=
show cmp firmware.bin flash.bin

printf '\n== 2. norsim says what a real chip keeps to itself\n\n'
cp "$source/examples/scripts/buggy.nor" .
show cat buggy.nor
catch norsim run buggy.nor

printf '\n== 3. A settings store that looks right, and loses data when power fails\n\n'
store=$source/examples/settings
for version in plausible mended; do
    cc -O2 -I"$source/include" -I"$source/driver" "$store/main.c" "$store/scenario.c" \
        "$store/store.c" "$store/$version.c" "$build/libnorsim.a" "$build/driver/libnordrv.a" \
        -o "$version"
done
echo 'It passes when power goes only between operations:'
show ./plausible between
printf '\nThe sweep also cuts inside them:\n'
catch ./plausible anywhere
printf '\nThe mended store survives every cut:\n'
show ./mended anywhere
