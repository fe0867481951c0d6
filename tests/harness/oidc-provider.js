// An OpenID provider on loopback for mod_auth_openidc. It prints its address, and ends with its stdin.
// Anyone can sign in under any name. A name such as "ann:support:leads" gives ann those groups.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const require = createRequire(new URL('../../build/node/', import.meta.url));
const { default: Provider } = await import(pathToFileURL(require.resolve('oidc-provider')).href);

const SIGN_IN_PAGE = `<!doctype html><html lang="en"><title>Provider</title><link rel="icon" href="data:,">
  <form><label>Account <input name="account"></label><button>Sign in</button></form></html>`;
const HOUR = 3600;

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

const provider = new Provider(issuer, {
  clients: [{
    client_id: 'httpd',
    client_secret: 'the-secret-of-httpd',
    // Only a native client may come back on any port of loopback.
    application_type: 'native',
    redirect_uris: ['http://127.0.0.1/subremove/signed-in'],
    id_token_signed_response_alg: 'ES256',
  }],
  jwks: { keys: [privateKey.export({ format: 'jwk' })] },
  cookies: { keys: ['the-secret-of-the-cookies'] },
  claims: { openid: ['sub', 'email', 'groups'] },
  // The built-in pages load fonts from elsewhere.
  features: { devInteractions: { enabled: false } },
  ttl: { AccessToken: HOUR, Grant: HOUR, IdToken: HOUR, Interaction: HOUR, Session: HOUR },
  findAccount(_, accountId) {
    const [name, ...groups] = accountId.split(':');
    return { accountId, claims: () => ({ sub: accountId, email: `${name}@example.com`, groups }) };
  },
});

async function signIn(request, response) {
  const accountId = new URL(request.url, issuer).searchParams.get('account');
  if (!accountId) {
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(SIGN_IN_PAGE);
    return;
  }
  const grant = new provider.Grant({ accountId, clientId: 'httpd' });
  grant.addOIDCScope('openid');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

const protocol = provider.callback();
server.on('request', (request, response) =>
  (request.url.startsWith('/interaction/') ? signIn : protocol)(request, response));
process.stdin.on('end', () => process.exit()).resume();
console.log(issuer);
