// Reads the module's .graphql files the way its own loader does.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const OPERATIONS = fileURLToPath(
  new URL('../../../modules/backends/shopify/api/graphql/', import.meta.url),
);

/** draft_open becomes DraftOpen; a name already in CamelCase is unchanged. */
export function camelCase(name) {
  return name.replace(/(?:^|_)([a-z])/g, (_, letter) => letter.toUpperCase());
}

/** A file's text followed by all that it imports, each once. `seen` gains the files read. */
export function readWithImports(folder, file, seen = new Set()) {
  if (seen.has(file)) return '';
  seen.add(file);
  const text = readFileSync(join(folder, file), 'utf8');
  const imported = text
    .split('\n')
    .filter((line) => /^\s*#\s*import\b/.test(line))
    .map((line) => {
      const match = /^#import "(\w+\.graphql)"$/.exec(line);
      if (!match) throw new Error(`${file}: malformed import: ${line}`);
      return readWithImports(folder, match[1], seen);
    });
  return [text, ...imported].join('\n');
}
