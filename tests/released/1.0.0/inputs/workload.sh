# Programs two bytes, polls until that is done, and says so.
set -e
printf '\6' > /dev/spidev0.0
printf '\2\0\0\0\0\0' > /dev/spidev0.0
printf '05 read 1\n05 read 1\n' | norsim run --part S25FL116K --via spidev:/dev/spidev0.0 -
norsim mark 1
