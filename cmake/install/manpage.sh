#!/bin/sh
# Writes the man page from the tool's own --help, so that the two cannot differ.
# usage: manpage.sh NORSIM OUTPUT
set -eu
norsim=$1
output=$2
converter=$(dirname "$0")/manpage.awk

# describe [WORD...]: a command, then each of those that its help lists.
describe() {
    help=$("$norsim" "$@" --help)
    printf '%s\n' "$help" | awk -v command="$*" -f "$converter"
    for word in $(printf '%s\n' "$help" | sed -n '/^Commands:/,/^$/s/^  \([a-z][^ ]*\).*/\1/p'); do
        describe "$@" "$word"
    done
}

{
    printf '.TH NORSIM 1 "" "%s" "User Commands"\n.nh\n.ad l\n' "$("$norsim" --version)"
    printf '%s\n' '.SH NAME' 'norsim \- S25FL SPI NOR flash chips in software'
    describe
    cat <<'END'
.SH FILES
.TP
.I IMAGE
The raw array of a chip.
.TP
.IB IMAGE .state
The rest that outlives power: the part, registers, security regions, wear and weak cells.
.SH "SEE ALSO"
.BR flashrom (8),
.BR srec_cat (1)
.PP
The manual is in
.I share/doc/norsim
under the prefix that norsim is installed in.
END
} >"$output.new"
mv "$output.new" "$output"
