#!/bin/sh
# The work of make install and make uninstall: install.sh install|uninstall
set -eu

command -v "$APXS" >/dev/null || { echo "$APXS was not found; APXS=PATH names another." >&2; exit 1; }
module=$("$APXS" -q LIBEXECDIR)/mod_subremove.so
program=$PREFIX/bin/subremovectl
manual=$PREFIX/share/man/man1/subremovectl.1

if [ "$1" = uninstall ]; then
    rm -fv "$DESTDIR$module" "$DESTDIR$program" "$DESTDIR$manual"
    exit
fi

# install replaces a file and does not write into it, so a running httpd keeps its old module.
put() {
    install -D -m "$1" "$2" "$DESTDIR$3" || {
        echo "Cannot install $DESTDIR$3. Run this as root, or set DESTDIR." >&2
        exit 1
    }
    echo "  INSTALL $DESTDIR$3"
}

put 644 "$BUILD/mod_subremove.so" "$module"
put 755 "$BUILD/subremovectl" "$program"
put 644 docs/subremovectl.1 "$manual"

cat <<END

httpd's configuration was not changed. Next, load the module with

  LoadModule subremove_module $module

and make its two folders, as docs/install.md shows.
END
