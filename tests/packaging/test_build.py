"""`make`, `make install` and `make deb`."""

import re
import stat

import pytest

from harness.httpd import apxs
from harness.links import dead_links, pages

pytestmark = pytest.mark.once

PACKAGE = "libapache2-mod-subremove"
MIGRATOR = f"/usr/share/{PACKAGE}/migrate-databases.sh"


def files_under(folder):
    return {f"/{path.relative_to(folder)}": stat.S_IMODE(path.stat().st_mode)
            for path in folder.rglob("*") if path.is_file()}


def test_a_missing_tool_or_header_is_named(checkout):
    result = checkout.make("APXS=/missing/apxs", "CPPFLAGS=-nostdinc", check=False)
    assert result.returncode != 0
    assert "/missing/apxs" in result.stderr and "libjansson-dev" in result.stderr
    assert "CC" not in result.stdout


def test_an_object_is_rebuilt_for_a_new_header_or_flag_and_not_otherwise(checkout):
    def compiles(*variables):
        target = "build/other/objects/modules/cli/main.o"
        return "CC" in checkout.make("BUILD=build/other", target, *variables).stdout

    assert compiles()
    assert not compiles()
    assert compiles("--what-if=modules/base/version.h")
    assert compiles("CPPFLAGS=-DNAME='a b'")
    assert not compiles("CPPFLAGS=-DNAME='a b'")


@pytest.mark.parametrize("name, text", [
    ("modules/httpd/extra.c", 'const char EXTRA[] = "an extra file";\n'),
    ("htdocs/extra.css", "/* an extra file */\n")])
def test_a_deleted_source_leaves_the_module(checkout, name, text):
    def is_in_module():
        checkout.make()
        return b"an extra file" in (checkout.path / "build/mod_subremove.so").read_bytes()

    (checkout.path / name).write_text(text)
    try:
        assert is_in_module()
    finally:
        (checkout.path / name).unlink()
    assert not is_in_module()


def test_install_and_uninstall_honour_destdir_and_prefix(checkout, folder):
    stage = folder / "a stage"
    module = f"{apxs('LIBEXECDIR')}/mod_subremove.so"
    said = checkout.make("install", f"DESTDIR={stage}", "PREFIX=/opt/shop").stdout
    assert files_under(stage) == {module: 0o644, "/opt/shop/bin/subremovectl": 0o755,
                                  "/opt/shop/share/man/man1/subremovectl.1": 0o644}
    assert f"LoadModule subremove_module {module}\n" in said

    checkout.make("uninstall", f"DESTDIR={stage}", "PREFIX=/opt/shop")
    assert files_under(stage) == {}


def test_the_manual_page_has_every_command_and_option(checkout):
    checkout.make()
    usage = checkout.run("build/subremovectl", "--help").stdout
    manual = (checkout.path / "docs/subremovectl.1").read_text().replace("\\-", "-")
    words = re.findall(r"--[a-z-]+|(?<=^  )[a-z]+", usage, re.M)
    assert "backup" in words and "--force" in words
    assert [word for word in words if word not in manual] == []


def test_the_debian_package(checkout, folder):
    def sources():
        return {name for name in files_under(checkout.home) if "/build/" not in name}

    before = sources()
    checkout.make("deb")
    assert sources() == before

    [package] = checkout.path.glob(f"build/{PACKAGE}_*.deb")
    checkout.run("dpkg-deb", "--extract", package, folder / "root")
    files = files_under(folder / "root")
    documents = f"/usr/share/doc/{PACKAGE}"
    assert set(files) >= {
        "/usr/lib/apache2/modules/mod_subremove.so", "/usr/bin/subremovectl",
        "/usr/share/man/man1/subremovectl.1.gz", "/etc/apache2/mods-available/subremove.load",
        f"{documents}/examples/mail/removed.txt", f"{documents}/examples/shop.json",
        f"{documents}/openapi.json",
        *(f"{documents}/{page.relative_to(checkout.path)}" for page in pages(checkout.path)),
        *(f"{documents}/examples/{path.name}" for path in checkout.path.glob("conf/*.conf"))}
    assert dead_links(folder / f"root{documents}") == []
    # What dpkg owns, it deletes.
    assert not (folder / "root/var").exists()
    settings = (folder / "root/etc/apache2/mods-available/subremove.conf").read_text()
    assert re.findall(r"^[^#\n].*", settings, re.M) == []

    version = checkout.run("dpkg-deb", "--field", package, "Version").stdout
    said = checkout.run(folder / "root/usr/bin/subremovectl", "--version").stdout
    assert said == f"subremovectl {version}"
    postinst = checkout.run("dpkg-deb", "--info", package, "postinst").stdout
    assert MIGRATOR in postinst and files[MIGRATOR] == 0o755
    checkout.run("lintian", "--fail-on", "error", package)
