#!/bin/sh
# Installs whichever Debian packages are missing for the named purposes: packages.sh build test
set -eu

packages_for() {
    case $1 in
    # apache2-bin and not apache2, so that no system service starts.
    build) echo gcc make libc6-dev apache2-bin apache2-dev libaprutil1-dbd-sqlite3 libjansson-dev \
        libsqlite3-dev libcurl4-openssl-dev libssl-dev ca-certificates curl ;;
    test) echo libcmocka-dev python3-pytest python3-pytest-xdist python3-aiosmtpd \
        python3-jsonschema openssl clang libclang-rt-dev chromium fonts-dejavu-core
        command -v npm >/dev/null || echo nodejs npm ;;
    postgres) echo postgresql libaprutil1-dbd-pgsql ;;
    lint) echo clang-format clang-tidy flake8 shellcheck ;;
    bench) echo wrk python3 ;;
    deb) echo debhelper dpkg-dev fakeroot lintian ;;
    *) echo "$0: no packages are known for $1" >&2 && exit 2 ;;
    esac
}

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed for you; $0 lists what is needed." >&2
    exit 0
fi

missing=
for purpose; do
    packages=$(packages_for "$purpose")
    for package in $packages; do
        [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing="$missing $package"
    done
done
[ -n "$missing" ] || exit 0

echo "Installing the missing Debian packages:$missing"
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
