#!/bin/sh
# A nightly billing run for a shop with plain SQL tables, which docs/guides/billing.md explains.
set -eu
queries=$(dirname "$(realpath "$0")")/queries
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT

sql() { sqlite3 -bail -cmd '.timeout 10000' "$SHOP_DB" <"$queries/$1.sql"; }
api() { curl -fsS -H "@$KEY_HEADER_FILE" "$@"; }
push() {
    stamp=$(sql stamp) # before the rows are read, so that it claims no more than they hold
    sql "$1" >rows.csv
    [ ! -s rows.csv ] || api --data-binary @rows.csv -w '\n' "$API/import?$stamp"
}

# Follow what changed. This comes first, since a push names the cursor.
while true; do
    cursor=$(sql cursor)
    api -o changes.json "$API/changes?after=$cursor"
    has_more=$(sql follow)
    [ "$has_more" = 1 ] || break
done

# Push the rows.
push lines
push attempts

# Charge what is due. REQUESTING closes an order, so that its skips cannot change meanwhile.
now=$(sql now)
api -o due.csv "$API/next-orders?dueBefore=$now&format=csv"
sql request >requested.txt
push attempts
while read -r id; do
    api -o order.json "$API/contracts/$id/next-order"
    is_billable=$(sql billable)
    if [ "$is_billable" = 1 ]; then "$CHARGE" <order.json; else echo FAILURE; fi >outcome.txt
    sql settle
done <requested.txt
push attempts
push lines
