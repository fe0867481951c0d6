// Usage: node tests/shopify/standin.js [--exit-with-stdin]
// A stand-in for Shopify's GraphQL Admin API on loopback. README.md describes it.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { graphqlEndpoint, tokenEndpoint } from './lib/admin.js';
import { commands } from './lib/control.js';
import { parseExact } from './lib/ids.js';
import { API_VERSION } from './lib/schema.js';
import { World } from './lib/world.js';

// A call keeps the world in which it began, so a delayed one cannot leak into the next test.
let world = new World();

function reset(old, file) {
  const fresh = new World();
  fresh.shop.load(file);
  world = fresh;
  old.release();
}

const CONTROL = new Map(
  Object.entries({ ...commands, reset }).map(([name, run]) => [`/control/${name}`, run]),
);
const ADMIN = new Map([
  [`/admin/api/${API_VERSION}/graphql.json`, graphqlEndpoint],
  ['/admin/oauth/access_token', tokenEndpoint],
]);

function control(run, text) {
  try {
    return { status: 200, body: run(world, parseExact(text || '{}')) ?? {} };
  } catch (error) {
    return { status: 400, body: { error: error.message } };
  }
}

async function route({ method, url, headers }, text, requestId) {
  if (!CONTROL.has(url) && !ADMIN.has(url)) return { status: 404, body: { errors: 'Not Found' } };
  if (method !== 'POST') return { status: 405, body: { errors: 'Use POST' } };
  if (CONTROL.has(url)) return control(CONTROL.get(url), text);
  return ADMIN.get(url)(world, headers, text, requestId);
}

/** Shopify writes these two as 2000.0, which a client must not mistake for a missing integer. */
function serialise(body) {
  return JSON.stringify(body).replace(/("(?:maximumAvailable|restoreRate)":\d+)(?=[,}])/g, '$1.0');
}

async function serve(request, response) {
  const requestId = randomUUID();
  const reply = await route(request, await readText(request), requestId);
  if (!reply) {
    request.socket.destroy();
    return;
  }
  const raw = typeof reply.body === 'string';
  const body = raw ? reply.body : serialise(reply.body);
  response.writeHead(reply.status, {
    'Content-Type': `${raw ? 'text/html' : 'application/json'}; charset=utf-8`,
    'Content-Length': Buffer.byteLength(body),
    'X-Request-Id': requestId,
    'X-Shopify-API-Version': world.servedVersion,
    ...reply.headers,
  }).end(body);
}

const server = createServer((request, response) => {
  serve(request, response).catch((error) => {
    if (request.complete) console.error(error);
    if (!response.headersSent) response.writeHead(500);
    response.end();
  });
});
// Closing an idle connection just as the client reuses it would look like a fault nobody queued.
server.keepAliveTimeout = 0;
server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ port: server.address().port })));

// So that a test run which is killed leaves no process behind.
if (process.argv.includes('--exit-with-stdin')) {
  process.stdin.on('end', () => process.exit()).resume();
}
