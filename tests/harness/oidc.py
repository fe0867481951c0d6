"""Debian's mod_auth_openidc, and an OpenID provider on loopback for it."""

import http.cookiejar
import subprocess
import urllib.request
from pathlib import Path
from urllib.parse import urlencode

import pytest

OIDC_MODULES = ["authn_core", "authz_user", "auth_openidc"]
SESSION_COOKIE = "mod_auth_openidc_session"
# What mod_auth_openidc says about a provider without TLS.
PLAIN_HTTP_WARNINGS = r"auth_openidc:warn.*SHOULD be \"https\""


class Provider:
    """Its page has the field "Account". "ann:support" is ann@example.com, in the group support."""

    def __init__(self, url):
        self.url = url

    def sign_in_config(self, require="Require claim groups:support"):
        return f"""
            OIDCProviderMetadataURL {self.url}/.well-known/openid-configuration
            OIDCClientID httpd
            OIDCClientSecret the-secret-of-httpd
            OIDCPKCEMethod S256
            OIDCRedirectURI /subremove/signed-in
            OIDCCryptoPassphrase the-passphrase-of-the-tests
            OIDCRemoteUserClaim email
            OIDCCacheShmMax 500
            <Location /subremove/>
                AuthType openid-connect
                {require}
            </Location>
            """

    def sign_in(self, server, account):
        """Follows the redirects as a browser would. Returns the Cookie header for that httpd."""
        jar = http.cookiejar.CookieJar()
        browser = urllib.request.build_opener(urllib.request.ProxyHandler({}),
                                              urllib.request.HTTPCookieProcessor(jar))
        browser.addheaders = [("Accept", "text/html")]
        with browser.open(f"http://127.0.0.1:{server.port}/subremove/") as page:
            assert page.url.startswith(f"{self.url}/interaction/")
        try:
            browser.open(f"{page.url}?{urlencode({'account': account})}").close()
        except urllib.error.HTTPError as refusal:
            assert refusal.code == 401, "only a user outside the group may be refused"
        return next(f"{each.name}={each.value}" for each in jar if each.name == SESSION_COOKIE)


@pytest.fixture(scope="session")
def provider():
    with subprocess.Popen(["node", Path(__file__).with_name("oidc-provider.js")], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        url = process.stdout.readline().strip()
        assert url.startswith("http://127.0.0.1:"), "the provider did not start"
        yield Provider(url)
