// Run from the project root: with -c, the patterns below are relative to the working directory.
import { createRequire } from 'node:module';

const require = createRequire(new URL('../build/node/', import.meta.url));
const js = require('@eslint/js');
const globals = require('globals');

export default [
  { ignores: ['build/'] },
  js.configs.recommended,
  { files: ['htdocs/**/*.{js,mjs}'], languageOptions: { globals: globals.browser } },
  { files: ['tests/**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
];
