// Runs flows in one headless Chromium. Each line on stdin is {flow, url, key}, where flow is
// "file.function" under flows/, or "portal/file.function"; each is answered by a line with the failure,
// or null. A line's other members reach the flow as tab.given.
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

import { PortalTab } from './portal-tab.js';
import { Tab } from './tab.js';

const { chromium } = createRequire(new URL('../../build/node/', import.meta.url))('playwright-core');

const launch = (options) => chromium.launch({
  executablePath: process.argv[2],
  args: [
    '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
    '--disable-component-update', '--disable-sync', '--no-proxy-server',
    // A name other than localhost makes the page an insecure context, as on a plain-http host.
    '--host-resolver-rules=MAP console.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ],
  ...options,
});

const shared = await launch();

async function run({ flow, url, key, ...given }) {
  const [file, name] = flow.split('.');
  const isPortal = file.startsWith('portal/');
  const flows = await import(isPortal ? `./${file}.js` : `./flows/${file}.js`);
  // Playwright turns the back/forward cache off.
  const browser = flows[name].needsPageCache ? await launch({ ignoreDefaultArgs: ['--disable-back-forward-cache'] }) : shared;
  const context = await browser.newContext({
    locale: 'en-US', timezoneId: 'UTC', viewport: Tab.DESKTOP, reducedMotion: 'reduce',
  });
  const tab = new (isPortal ? PortalTab : Tab)(await context.newPage(), url, key, given);
  try {
    await tab.watch();
    await flows[name](tab);
    return tab.problems.join('\n') || null;
  } catch (error) {
    return [error.stack, ...tab.problems].join('\n');
  } finally {
    await (browser === shared ? context : browser).close();
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await run(JSON.parse(line))));
}
await shared.close();
