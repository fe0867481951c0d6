"""A guide that is wrong fails its test."""

import pytest

from harness.guides import Guide, matches

pytestmark = pytest.mark.once
SITE = """
Save this as `/etc/apache2/sites-available/shop.conf`:

```apache
<VirtualHost *:443>
    ServerName shop.example.com
    SSLEngine On
    SSLCertificateFile /etc/ssl/certs/shop.pem
    SSLCertificateKeyFile /etc/ssl/private/shop.key
</VirtualHost>
```

1. Add this to `/etc/apache2/sites-available/shop.conf`:

   ```apache
   Redirect 410 /old
   ```

```sh
a2enmod ssl
a2ensite shop
systemctl reload apache2
old=https://shop.example.com/old
```

```sh
curl -s -o /dev/null -w '%{http_code}\\n' $old
```

```text
410
```
"""
FAULTS = {
    "but this was printed": "```sh\necho 41\n```\n\n```text\n42\n```",
    "no command prints": "```json\n{}\n```",
    "which file": "```apache\nRedirect 410 /older\n```",
    "outside the test's host": "Save this as `/elsewhere/file`:\n\n```text\nx\n```",
    "this failed": "```sh\nfalse | cat\necho went on\n```",
}


def test_what_is_printed_must_be_what_is_shown():
    assert matches("id ...\n...\nend\n", "id 7\na\nb\nend\n")
    assert matches('{"a": "x y",\n ...}', '{"a":"x y","b":2}', "json")
    for shown, printed, language in [
            ("a\n", "a\nb\n", "text"), ("a ...\n", "a 1\nb\n", "text"), ("1.0\n", "100\n", "text"),
            ("a\n", "", "text"), ('{"a": 1, ...}', '{"a":12,"b":2}', "json"),
            ('"x y"', '"xy"', "json")]:
        assert not matches(shown, printed, language)


def test_each_fault_fails(folder, make_httpd):
    text = SITE + "".join(f"\n{fault}\n\nAfter {number}.\n"
                          for number, fault in enumerate(FAULTS.values()))
    with Guide(text, folder / "host", make_httpd, {}) as guide:
        guide.follow(until="```sh\necho 41")
        for number, complaint in enumerate(FAULTS):
            with pytest.raises(AssertionError, match=complaint):
                guide.follow(until=f"After {number}.")


def test_a_wrong_directive_fails(folder, make_httpd):
    with Guide(SITE.replace("Redirect", "Redirekt"), folder / "host", make_httpd, {}) as guide:
        with pytest.raises(AssertionError, match="Invalid command 'Redirekt'"):
            guide.follow()
