// Reads {secret, deliveries: [[headers, body]]} and prints standardwebhooks' verdict on each.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(new URL('../../build/node/', import.meta.url));
const { Webhook } = require('standardwebhooks');

const { secret, deliveries } = JSON.parse(readFileSync(0, 'utf8'));

function verdict([headers, body]) {
  try {
    new Webhook(secret).verify(body, headers);
    return 'ok';
  } catch (error) {
    return error.message;
  }
}

console.log(JSON.stringify(deliveries.map(verdict)));
