// The graphql package and Shopify's published schema, both put under build/node/ by setup.sh.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';

export const API_VERSION = '2026-07';

const home = new URL('../../../build/node/', import.meta.url);
const file = new URL(`admin_${API_VERSION}.json.gz`, home);
if (!existsSync(file)) {
  console.error('The Shopify schema is missing: run tests/shopify/setup.sh');
  process.exit(2);
}

export const requireInstalled = createRequire(home);
export const graphql = requireInstalled('graphql');

// Checking the schema itself would slow every start, and its checksum is pinned.
export const schema = graphql.buildClientSchema(JSON.parse(gunzipSync(readFileSync(file))).data, {
  assumeValid: true,
});
