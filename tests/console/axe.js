// axe-core's accessibility rules, on a page as it stands.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(new URL('../../build/node/', import.meta.url));

/** Runs in the page. Without preloading, axe fetches nothing, which the pages' policy would refuse. */
async function findViolations(options) {
  const { violations } = await globalThis.axe.run({ preload: false, resultTypes: ['violations'], ...options });
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 160)}\n${node.failureSummary}`));
}

/** Fails on any violation in light, or of contrast in dark, where only the colours differ. Leaves the page light. */
export async function assertAccessible(page, name) {
  if (!await page.evaluate(() => 'axe' in globalThis)) {
    await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  }
  const passes = { dark: { runOnly: ['color-contrast', 'link-in-text-block'] }, light: {} };
  for (const [colorScheme, options] of Object.entries(passes)) {
    await page.emulateMedia({ colorScheme });
    const violations = await page.evaluate(findViolations, options);
    assert.ok(violations.length === 0, `${name}, in ${colorScheme}:\n${violations.join('\n')}`);
  }
}
