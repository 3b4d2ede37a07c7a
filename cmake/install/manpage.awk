# Turns the --help of one command into roff. `command` is its words, or empty for the overview.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    gsub(/\^/, "\\(ha", text)
    gsub(/~/, "\\(ti", text)
    return "\\&" text
}

function heading(title) {
    print(command == "" ? ".SH " toupper(title) : ".SS " title)
}

function enter(next_part) {
    if (part == "usage" || part == "example") {
        print ".fi"
    }
    part = next_part
    if (part == "usage" || part == "example") {
        print ".nf"
    }
}

NR == 1 {
    print(command == "" ? ".SH SYNOPSIS" : ".SH \"NORSIM " toupper(command) "\"")
    enter("usage")
}

part == "usage" && $0 != "" {
    print "\\fB" roff(substr($0, 8)) "\\fR"
    next
}

part == "usage" {
    enter("text")
    print(command == "" ? ".SH DESCRIPTION" : ".PP")
    next
}

/^(Commands|Options|Example):$/ {
    enter("")
    heading(substr($0, 1, length($0) - 1))
    enter($0 == "Example:" ? "example" : "rows")
    next
}

part == "example" {
    print roff(substr($0, 3))
    next
}

$0 == "" {
    blank = 1
    next
}

# A term, then perhaps two or more spaces and the start of its text.
part == "rows" && /^  [^ ]/ {
    row = substr($0, 3)
    gap = index(row, "  ")
    print ".TP\n\\fB" roff(gap ? substr(row, 1, gap - 1) : row) "\\fR"
    if (!gap) {
        next
    }
    $0 = substr(row, gap)
}

{
    if (blank && part == "text") {
        print ".PP"
    }
    blank = 0
    sub(/^ +/, "")
    print roff($0)
}

END {
    enter("")
}
