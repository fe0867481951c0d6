#!/bin/sh
# Backs up and migrates each older database in a folder: migrate-databases.sh DATA BACKUPS
# One that fails is left as it was, and does not stop the others.
set -u

data=$1
backups=$2
status=0

for db in "$data"/*; do
    if [ ! -f "$db" ] || [ -L "$db" ] || ! head -c 15 "$db" | grep -aqx 'SQLite format 3'; then
        continue
    fi
    [ -d "$backups" ] || install -d -m 700 "$backups"
    echo "$db:"
    subremovectl --db "$db" migrate --backup "$backups/${db##*/}.$(date +%Y%m%d-%H%M%S).$$" || {
        echo "$db was not migrated. If mod_subremove serves it, the API answers 503 until" \
            "\"subremovectl --db $db migrate\" succeeds." >&2
        status=1
    }
done
exit $status
