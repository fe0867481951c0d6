// Usage: node tests/shopify/validate.js [FOLDER]
// Checks every operation against Shopify's schema and cost limit, and prints one JSON summary.
import { readdirSync } from 'node:fs';
import { MAX_COST, operationCost } from './lib/cost.js';
import { OPERATIONS, camelCase, readWithImports } from './lib/operations.js';
import { API_VERSION, graphql, schema } from './lib/schema.js';

const folder = process.argv[2] ?? OPERATIONS;
const operations = {};
const faults = [];
const reached = new Set();

function oversizedPages(document) {
  const messages = [];
  graphql.visit(document, {
    Argument({ name, value }) {
      if (['first', 'last'].includes(name.value) && Number(value.value) > 250) {
        messages.push(`${name.value}: ${value.value} is more than 250`);
      }
    },
  });
  return messages;
}

/** The faults of one file. A file of fragments is validated with the operations that import it. */
function check(file) {
  const read = new Set();
  const document = graphql.parse(readWithImports(folder, file, read));
  const found = document.definitions.filter(({ kind }) => kind === 'OperationDefinition');
  if (found.length === 0) return [];
  read.forEach((name) => reached.add(name));

  const name = camelCase(file.replace(/\.graphql$/, ''));
  if (found.length > 1 || found[0].name?.value !== name) {
    return [`must hold exactly one operation, named ${name}`];
  }
  const errors = graphql.validate(schema, document);
  if (errors.length > 0) return errors.map(({ message }) => message);

  const cost = operationCost(document, found[0]);
  operations[name] = cost;
  const tooDear = cost < MAX_COST ? [] : [`requests ${cost} points, not under ${MAX_COST}`];
  return [...oversizedPages(document), ...tooDear];
}

function attempt(file, action) {
  try {
    return action();
  } catch (error) {
    faults.push({ file, message: error.message });
    reached.add(file);
    return [];
  }
}

const files = attempt(folder, () => readdirSync(folder))
  .filter((name) => name.endsWith('.graphql'))
  .sort();
for (const file of files) {
  for (const message of attempt(file, () => check(file))) faults.push({ file, message });
}
for (const file of files.filter((name) => !reached.has(name))) {
  faults.push({ file, message: 'no operation imports it' });
}
if (files.length === 0) faults.push({ file: folder, message: 'no .graphql files' });

const ok = faults.length === 0;
console.log(JSON.stringify({ ok, apiVersion: API_VERSION, operations, faults }));
process.exitCode = ok ? 0 : 1;
