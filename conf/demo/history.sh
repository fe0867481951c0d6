#!/bin/sh
# Gives a running demo shop a past, for the console's Insights. More subscribers join and make real
# edits, which are then dated back over three months and shared out among customers and staff.
#   KEY=... history.sh SUBREMOVECTL DATABASE SHOP URL
set -eu

count=300
demo=$(dirname "$0")
edits=$(mktemp)
trap 'rm -f "$edits"' EXIT

awk -v count=$count -v edits="$edits" -f "$demo/subscribers.awk" |
    "$1" --db "$2" import --shop "$3" - >/dev/null

# One curl, and so one connection, for all of them.
awk -v url="$4/api/subremove/v1/contracts" '{
    gsub(/"/, "\\\\&", $2)
    printf "%surl = \"%s/%d/edits\"\ndata = \"%s\"\n", (NR > 1 ? "next\n" : ""), url, $1, $2
    printf "header = \"X-API-Key: %s\"\nheader = \"Content-Type: application/json\"\n", ENVIRON["KEY"]
    print "noproxy = \"*\"\nfail\nmax-time = 60\noutput = /dev/null"
}' "$edits" | curl -qsS --fail-early --config -

# Without sqlite3, it all happened today.
command -v sqlite3 >/dev/null || exit 0
flock "$2-lock" sqlite3 -bail -init /dev/null "$2" <"$demo/history.sql"
