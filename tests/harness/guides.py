"""Follows a page of docs/guides/ as its reader would, on a Debian host that is only a folder.

An `sh` block is run, all of them in one shell. A `text` or `json` block after it is what it prints,
with `...` for what varies. A block after "Save ... `PATH`" becomes that file. An `apache` block
after any other paragraph is added to the file that it names, inside the last <VirtualHost>."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import textwrap
from pathlib import Path

import pytest

from .httpd import apxs
from .system import BUILD, ROOT, SERVICE_USER, hand_over, reserve_port, wait_until

BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
HOST_PATH = re.compile(r"(?<![\w./}-])(?=/(etc|var|srv|opt|root|usr/local|usr/share/doc)/)")
FOLDERS = ["etc/cron.d", "etc/subremove", "root", "srv", "opt", "usr/local/bin", "usr/local/sbin",
           "var/backups", "var/lib/subremove", "var/log/apache2", "var/www/html"]
EXAMPLES = "usr/share/doc/libapache2-mod-subremove/examples"
# Those that Debian enables by itself, and a guide may lean on.
MODULES = ["alias", "auth_basic", "authn_core", "authn_file", "authz_host", "authz_user", "dir",
           "env", "setenvif"]
SERVICE_COMMANDS = ["a2enconf", "a2enmod", "a2ensite", "apache2ctl", "apachectl", "apt", "apt-get",
                    "make-ssl-cert", "service", "systemctl"]
# The shell and those commands talk to the test over the socket $control.
SHELL = 'set -euo pipefail; umask 022; while read -r -u "$control" block; do ' \
        '. "$block" >"$block.out" 2>&1; echo done >&"$control"; done'
SERVICE_COMMAND = '#!/bin/bash\necho "${0##*/} $*" >&"$control"\n' \
                  'read -r -u "$control" said\n[ -z "$said" ] || echo "$said" >&2\n'


def matches(shown, printed, language="text"):
    """In text, `...` stays within its line unless it is the whole line. JSON may be laid out."""
    if language == "json":
        shown, printed = (re.sub(r'("(?:\\.|[^"\\])*")|\s+', r"\1", each)
                          for each in (shown, printed))
        return re.fullmatch(".*".join(map(re.escape, shown.split("..."))), printed)
    pattern = "".join(r"(.*\n)*" if line.strip() == "..."
                      else ".*".join(map(re.escape, line.rstrip().split("..."))) + r" *\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, printed.rstrip("\n") + "\n")


class Guide:
    """A context manager. `replacing` maps what the reader fills in, and addresses, to the test's.
    For curl, port 80 of any host is `httpd.port`, and 443 is `tls_port` with `certificate`."""

    def __init__(self, text, root, make_httpd, replacing):
        self.root, self._unread, self._replacing = root, text, replacing
        self._printed = None
        self.certificate = root / "certificate.pem"
        # A proxy that refuses, so that an address which the test did not replace leads nowhere.
        self._nowhere, self._tls_reservation = reserve_port(), reserve_port()
        self.tls_port = self._tls_reservation.getsockname()[1]
        proxy = f"http://127.0.0.1:{self._nowhere.getsockname()[1]}"
        self._environment = {"APACHE_LOG_DIR": f"{root}/var/log/apache2", "no_proxy": "127.0.0.1",
                             "all_proxy": proxy, "http_proxy": proxy, "https_proxy": proxy}
        self.httpd = make_httpd(
            f"Listen 127.0.0.1:{self.tls_port}\nSubRemoveMaxWaiting 1000\n"
            "IncludeOptional mods-enabled/*.load\nIncludeOptional conf-enabled/*.conf\n"
            "IncludeOptional sites-enabled/*.conf",
            modules=MODULES, environment=self._environment)
        # mod_ssl without Debian's ssl.conf, and built with a newer OpenSSL than is installed.
        self.httpd.expect_log("AH01873|AH01882")

    def _install(self):
        for name in [*FOLDERS, EXAMPLES, "bin"]:
            (self.root / name).mkdir(parents=True)
        hand_over(self.root / "var/lib/subremove")
        (self.root / "etc/apache2").symlink_to(self.httpd.folder)
        for kind in "conf", "mods", "sites":
            (self.httpd.folder / f"{kind}-available").mkdir()
            (self.httpd.folder / f"{kind}-enabled").mkdir()
        for pattern in (ROOT / "conf/debian/examples").read_text().split():
            subprocess.run(["cp", "-r", *ROOT.glob(pattern), self.root / EXAMPLES], check=True)
        (self.root / "bin/subremovectl").symlink_to(BUILD / "subremovectl")
        for name in SERVICE_COMMANDS:
            (self.root / "bin" / name).write_text(SERVICE_COMMAND)
            (self.root / "bin" / name).chmod(0o755)
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
             "-nodes", "-subj", "/CN=example.com", "-addext", "basicConstraints=CA:FALSE",
             "-addext", "subjectAltName=DNS:example.com,DNS:*.example.com,DNS:localhost",
             "-keyout", self.root / "certificate.key", "-out", self.certificate],
            check=True, capture_output=True)
        (self.root / "root/.curlrc").write_text(
            f'cacert {self.certificate}\nnoproxy *\nconnect-to ":80:127.0.0.1:{self.httpd.port}"\n'
            f'connect-to ":443:127.0.0.1:{self.tls_port}"\n')

    def __enter__(self):
        self._install()
        self.httpd.start()
        ours, theirs = socket.socketpair()
        with ours, theirs:
            ours.settimeout(120)
            self._control = ours.makefile("rw")
            self._shell = subprocess.Popen(
                ["bash", "-c", SHELL], cwd=self.root / "root", stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()], start_new_session=True, env={
                    **self._environment, "control": str(theirs.fileno()), "LANG": "C.UTF-8",
                    "HOME": self.root / "root",
                    "PATH": f"{self.root}/bin:{self.root}/usr/local/bin:{os.environ['PATH']}"})
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._shell.pid, signal.SIGKILL)
        self._shell.wait()
        self._control.close()
        self._nowhere.close()
        self._tls_reservation.close()

    def _localized(self, text):
        text = HOST_PATH.sub(str(self.root), text)
        text = re.sub(r"(SSLCertificateFile) .*", rf"\1 {self.certificate}", text)
        text = re.sub(r"(SSLCertificateKeyFile) .*", rf"\1 {self.root}/certificate.key", text)
        text = text.replace(":443>", f":{self.tls_port}>").replace(":80>", f":{self.httpd.port}>")
        user, group = SERVICE_USER[2:4] if SERVICE_USER else (os.getuid(), os.getgid())
        text = re.sub(r"(:|-g |chgrp )www-data", rf"\g<1>{group}", text)
        text = re.sub(r"(chown |-o )root\b", rf"\g<1>{os.getuid()}", text)
        text = text.replace("www-data", str(user))
        for theirs, ours in self._replacing.items():
            text = text.replace(theirs, str(ours))
        return text

    def path(self, name):
        """Where a file of the host is. A relative name starts in the reader's home."""
        path = self.root / "root" / self._localized(name)
        assert path.is_relative_to(self.root), f"{name} is outside the test's host"
        return path

    def _serve(self, command, *arguments):
        """Does the work of a service command, and returns what it says."""
        names = [each for each in arguments if not each.startswith("-")]
        folder = self.httpd.folder
        if command == "a2enmod":
            for name in set(names) - {"subremove", *MODULES}:
                (folder / f"mods-enabled/{name}.load").write_text(
                    f"LoadModule {name}_module {apxs('LIBEXECDIR')}/mod_{name}.so\n")
        elif command in ("a2ensite", "a2enconf"):
            kind = "sites" if command == "a2ensite" else "conf"
            for name in (f"{each.removesuffix('.conf')}.conf" for each in names):
                link = folder / f"{kind}-enabled" / name
                link.unlink(missing_ok=True)
                link.symlink_to((folder / f"{kind}-available" / name).resolve(strict=True))
        elif command.startswith("apt"):
            assert names[0] in ("install", "update"), names
        elif command == "make-ssl-cert":  # Every site gets `certificate`.
            assert names == ["generate-default-snakeoil"], names
        else:
            return self._control_httpd(command, *names)
        return ""

    def _control_httpd(self, *words):
        checked = self.httpd.configtest()
        assert checked.returncode == 0, checked.stderr
        match words:
            case ("apachectl" | "apache2ctl", "configtest"):
                return " ".join(checked.stderr.splitlines())
            case ("systemctl", "reload", "apache2") | ("apachectl" | "apache2ctl", "graceful"):
                old = set(self.httpd.children())
                self.httpd.graceful()
                wait_until(lambda: not old & set(self.httpd.children()), "the old children to end")
            case ("systemctl", "restart", "apache2"):
                self.httpd.stop()
                self.httpd.start()
            case _:
                raise AssertionError(f"the test's host has no {' '.join(words)}")
        return ""

    def sh(self, commands):
        """Runs them in the reader's shell, and returns what they print."""
        block = self.root / "block"
        block.write_text(self._localized(commands))
        print(block, file=self._control, flush=True)
        while (request := self._control.readline().split()) not in ([], ["done"]):
            print(self._serve(*request), file=self._control, flush=True)
        printed = Path(f"{block}.out").read_text().replace(str(self.root), "")
        assert request, f"this failed:\n{commands}\nIt printed:\n{printed}"
        return printed

    def _take(self, paragraph, language, text):
        paths = re.findall(r"`([^`\s]*[./][^`\s]+)`", paragraph)
        printed, self._printed = self._printed, None
        if language == "sh":
            self._printed = self.sh(text)
        elif saved := re.search(r"\b[Ss]ave\b[^`]*`([^`\s]+)`", paragraph):
            self.path(saved[1]).write_text(self._localized(text))
        elif language == "apache":
            files = [self.path(name) for name in paths if name.endswith(".conf")]
            assert files, f"the guide does not say which file takes:\n{text}"
            before, end, after = files[-1].read_text().rpartition("</VirtualHost>")
            text = self._localized(text)
            files[-1].write_text(before + text + end + after if end and "<VirtualHost" not in text
                                 else before + end + after + text)
        elif language in ("text", "json", ""):
            assert printed is not None, f"no command prints:\n{text}"
            assert matches(text, printed, language), \
                f"the guide shows:\n{text}\nbut this was printed:\n{printed}"

    def follow(self, until=None):
        """Goes on to the end, or stops before the words `until`."""
        end = self._unread.index(until) if until else len(self._unread)
        part, self._unread = self._unread[:end], self._unread[end:]
        start = 0
        for block in BLOCK.finditer(part):
            paragraph = part[start:block.start()].strip().rpartition("\n\n")[2]
            self._take(paragraph, block[2], textwrap.dedent(block[3]))
            start = block.end()
        return self

    def is_finished(self):
        return not BLOCK.search(self._unread)


@pytest.fixture
def open_guide(folder, make_httpd):
    """open_guide("billing", {"YOUR_KEY": key}).follow(). A test must reach the end."""
    guides = []
    with contextlib.ExitStack() as stack:
        def start(name, replacing=None):
            text = (ROOT / f"docs/guides/{name}.md").read_text()
            guides.append(Guide(text, folder / name, make_httpd, replacing or {}))
            return stack.enter_context(guides[-1])

        yield start
    assert all(guide.is_finished() for guide in guides), "the test stopped before the guide's end"
