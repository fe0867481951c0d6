#!/bin/sh
# Serves the demo shop from a private httpd on 127.0.0.1 until it is interrupted.
set -eu

apxs=${APXS:-apxs}
demo=$(CDPATH='' cd "$(dirname "$0")" && pwd)
httpd=$("$apxs" -q SBINDIR)/$("$apxs" -q TARGET)
DEMO_BUILD=$(CDPATH='' cd "${BUILD:-build}" && pwd)
DEMO_MODULES=$("$apxs" -q LIBEXECDIR)
DEMO_SHOP='demo-coffee.myshopify.com'
DEMO_PORT=${PORT:-8780}
DEMO_FOLDER=
server=
export DEMO_BUILD DEMO_MODULES DEMO_SHOP DEMO_PORT DEMO_FOLDER DEMO_UID DEMO_GID DEMO_KEY_HASH
export DEMO_PORTAL_SECRET

fail() {
    echo "$1" >&2
    [ -z "$DEMO_FOLDER" ] || cat "$DEMO_FOLDER/error.log" >&2
    exit 1
}

is_running() {
    kill -0 "$server" 2>/dev/null
}

# shellcheck disable=SC2317 # the EXIT trap calls it
clean_up() {
    trap '' HUP INT QUIT PIPE TERM
    # Asked again and again, because httpd can miss a signal while it starts.
    while [ -n "$server" ] && kill "$server" 2>/dev/null; do
        sleep 0.1
    done
    [ -z "$DEMO_FOLDER" ] || rm -rf "$DEMO_FOLDER"
}

# Started by root, the children run as nobody, who can reach neither a private home folder nor a
# private TMPDIR.
make_folder() {
    DEMO_UID=$(id -u) DEMO_GID=$(id -g)
    [ "$DEMO_UID" != 0 ] || DEMO_UID=$(id -u nobody) DEMO_GID=$(id -g nobody) TMPDIR=/tmp
    DEMO_FOLDER=$(mktemp -d "${TMPDIR:-/tmp}/subremove-demo.XXXXXX")
    chmod 711 "$DEMO_FOLDER"
    install -d -m 755 "$DEMO_FOLDER/empty"
    install -d -m 700 -o "$DEMO_UID" -g "$DEMO_GID" "$DEMO_FOLDER/data"
}

# httpd signals its whole process group when it stops; NO_DETACH gives it a group of its own. It
# writes its process id once the port is its own, so no other server is ever asked for its health.
try_port() {
    : >"$DEMO_FOLDER/error.log"
    LC_ALL=C "$httpd" -f "$demo/httpd.conf" -DNO_DETACH >>"$DEMO_FOLDER/error.log" 2>&1 &
    server=$!
    while is_running && [ ! -s "$DEMO_FOLDER/httpd.pid" ]; do
        sleep 0.05
    done
    is_running || { server= && return 1; }
}

start_server() {
    last_port=$((DEMO_PORT + 50))
    until try_port; do
        if ! grep -q 'Address already in use' "$DEMO_FOLDER/error.log" ||
            [ "$DEMO_PORT" = "$last_port" ]; then
            fail "httpd did not start:"
        fi
        echo "Port $DEMO_PORT is taken; trying the next."
        DEMO_PORT=$((DEMO_PORT + 1))
    done
    curl -qfsS --noproxy '*' --max-time 60 -o /dev/null \
        "http://127.0.0.1:$DEMO_PORT/api/subremove/v1/health" || fail "httpd is not healthy:"
}

# Customer 6003 has contract 1003, whose box shows what a change does to a discount.
make_link() {
    link=$(curl -qfsS --noproxy '*' --max-time 60 -X POST -H "X-API-Key: $key" \
        "http://127.0.0.1:$DEMO_PORT/api/subremove/v1/customers/6003/portal-link" |
        sed -n 's/.*"url": *"\([^"]*\)".*/\1/p')
    [ -n "$link" ] || fail "No link for a shopper was made:"
}

print_guide() {
    api=http://127.0.0.1:$DEMO_PORT/api/external/v2
    jobs=http://127.0.0.1:$DEMO_PORT/api/subremove/v1/bulk-removals
    box=http://127.0.0.1:$DEMO_PORT/api/subremove/v1/contracts/1003
    line=gid://shopify/SubscriptionLine
    decaf="contractId=1001&lineId=$line/391ada15-580c-5baa-b16f-eeb35d9b1122"
    extras="\"$line/b7d55bf4-7057-5113-85c8-141871bf7635\", \"$line/1883fdfb-249b-58f5-b445-87dff6eabc06\""
    kenya=$line/d6ed313e-533a-55a6-aa06-4c00bc132812
    curl="curl -w '\\n' -H 'X-API-Key: $key'"
    [ -z "${http_proxy:-}${all_proxy:-}${ALL_PROXY:-}" ] || curl="$curl --noproxy 127.0.0.1"
    cat <<END

The demo shop is being served. Paste these into another terminal.

# Read contract 1001
$curl '$api/subscription-contracts/contract-external/1001'

# See what removing its Decaf would do, and change nothing
$curl -X PUT '$api/subscription-contracts-remove-line-item?$decaf&dryRun=true'

# Remove that line
$curl -X PUT '$api/subscription-contracts-remove-line-item?$decaf'

# Remove two lines of contract 1002
$curl -X PUT '$api/subscription-contracts-remove-line-items?contractId=1002' -H 'Content-Type: application/json' -d '[$extras]'

# Remove a one-off from the next order of contract 1004
$curl -X DELETE '$api/subscription-contract-one-offs-by-contractId-and-billing-attempt-id?contractId=1004&billingAttemptId=504&variantId=9001'

# Remove two products from group 301
$curl -X PUT '$api/subscription-groups/301/remove-products?productIds=11,12'

# Leave Kenya out of the next order of contract 1003. The quantity 2 cancels that
$curl '$box/edits' -H 'Content-Type: application/json' -d '{"once": true, "lines": [{"lineId": "$kenya", "quantity": 0}]}'

# Read what to charge and pack for that order
$curl '$box/next-order'

# Read the mail to the customers, which arrives a moment after a removal
cat '$DEMO_FOLDER/data/mail/new/'*

# Preview taking Winter spice off every contract. In the console: Bulk removals, then New bulk removal
$curl '$jobs' -H 'Content-Type: application/json' -d '{"productIds": [13], "lastLine": "pause"}'

# Read that preview, which is ready in a moment. The shop's first job has the id 1
$curl '$jobs/1'

# Run it, and a few seconds later put everything back
$curl -X POST '$jobs/1/start'
$curl -X POST '$jobs/1/restore'

Shopper:   $link
Console:   http://127.0.0.1:$DEMO_PORT/subremove/
Key:       $key
Error log: $DEMO_FOLDER/error.log

Ctrl-C stops the server and deletes its data.
END
}

case $DEMO_PORT in
*[!0-9]* | 0* | ??????*) false ;;
*) [ "$DEMO_PORT" -le 65535 ] ;;
esac || fail "PORT must be a number from 1 to 65535."
[ -x "$httpd" ] || fail "$httpd was not found. On Debian it is in the package apache2-bin."

trap clean_up EXIT
trap 'exit 0' HUP INT QUIT PIPE TERM
make_folder
awk -v count=600 -f "$demo/subscribers.awk" >"$DEMO_FOLDER/subscribers.json"
"$DEMO_BUILD/subremovectl" --db "$DEMO_FOLDER/data/shop.db" import --shop "$DEMO_SHOP" \
    "$demo/shop.json" "$DEMO_FOLDER/subscribers.json"
made=$("$DEMO_BUILD/subremovectl" keygen demo "$DEMO_SHOP")
key=$(echo "$made" | sed -n 's/^Key: //p')
DEMO_KEY_HASH=$(echo "$made" | grep -o 'sha256:[0-9a-f]*')
DEMO_PORTAL_SECRET=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
start_server
KEY=$key "$demo/history.sh" "$DEMO_BUILD/subremovectl" "$DEMO_FOLDER/data/shop.db" "$DEMO_SHOP" \
    "http://127.0.0.1:$DEMO_PORT" || fail "The demo's history was not made:"
make_link
print_guide
wait "$server" || true
server=
fail "httpd stopped by itself:"
