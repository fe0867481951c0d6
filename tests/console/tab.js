// One browser tab on the console, with what every flow needs.
import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';

import { audit } from './audit.js';

const TIMEOUT_MS = 20_000;
export const PHONE = { width: 320, height: 720 };
export const SCREENSHOTS = process.env.SUBREMOVE_SCREENSHOTS;

export const MARKUP = '<img src=x onerror=alert(1)><b>Bold</b> "12" \\';

/** Repeats a check until it stops throwing. The timeout only stops a hang. */
export async function eventually(check) {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(25);
    }
  }
}

/** The elements' visible text, with white space collapsed. */
async function texts(locator) {
  return (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
}

/** Waits until the elements read exactly so, one string each. */
export const reads = (locator, ...expected) =>
  eventually(async () => assert.deepEqual(await texts(locator), expected));

export const contains = (locator, part) => eventually(async () => {
  const text = (await texts(locator)).join(' ');
  assert.ok(text.includes(part), `"${part}" is not in "${text}"`);
});

export const hasFocus = (locator) => eventually(async () =>
  assert.ok(await locator.evaluate((element) => element.matches(':focus')), `${locator} lacks the focus`));

export class Tab {
  static DESKTOP = { width: 1200, height: 800 };
  problems = [];

  constructor(page, url, key, given) {
    Object.assign(this, { page, url, key, given });
    page.setDefaultTimeout(TIMEOUT_MS);
    this.main = page.locator('main');
    this.title = page.locator('h1');
    this.dialog = page.locator('dialog');
    this.rows = page.locator('.list tbody tr');
    this.toast = page.locator('#toast');
    this.panel = this.card('Change');
    this.lineNames = page.locator('.line .row strong');
  }

  isApi(url) {
    return url.startsWith(new URL('../api/', this.url).href);
  }

  mayRequest(url) {
    return url.startsWith(new URL('..', this.url).href) && !url.includes(this.key);
  }

  /** Notes page errors, CSP violations, missing files and requests that leave the console's prefix. */
  async watch() {
    const { page, problems } = this;
    page.on('pageerror', (error) => problems.push(`page error: ${error.stack}`));
    page.on('console', (message) => {
      const isApiRefusal = this.isApi(message.location().url);
      // The browser asks for this by itself, on a page that is not the console.
      const isIcon = message.location().url.endsWith('/favicon.ico');
      if (message.type() === 'error' && !isApiRefusal && !isIcon) problems.push(`console: ${message.text()}`);
    });
    page.on('request', (request) => {
      if (!this.mayRequest(request.url())) problems.push(`request: ${request.url()}`);
    });
    await page.addInitScript(() => globalThis.addEventListener('securitypolicyviolation',
      (event) => console.error(`CSP violation: ${event.violatedDirective}`)));
  }

  card(name) {
    return this.page.getByRole('region', { name, exact: true });
  }

  button(name, within = this.page) {
    return within.getByRole('button', { name, exact: true });
  }

  link(name) {
    return this.page.getByRole('link', { name, exact: true });
  }

  async signIn(key) {
    await this.page.getByLabel('API key').fill(key);
    await this.page.keyboard.press('Enter');
  }

  /** Signs in, and waits for the page at that address. */
  async open(path, key = this.key) {
    await this.page.goto(`${this.url}#/${path}`);
    await this.signIn(key);
    await this.page.locator('main[aria-busy=false]:not(:has(.sign-in))').waitFor();
  }

  async visit(path, title) {
    await this.page.goto(`${this.url}#/${path}`);
    await reads(this.title, title);
  }

  tickBox(name) {
    return this.main.locator('label', { has: this.page.getByText(name, { exact: true }) }).getByRole('checkbox');
  }

  async tick(...names) {
    for (const name of names) await this.tickBox(name).check();
  }

  /** A request by somebody else, beside the browser. Returns the answer's text. */
  async api(method, path, body) {
    const url = new URL(`../api/${path}`, this.url);
    url.hostname = '127.0.0.1';
    const response = await fetch(url, { method, headers: { 'X-API-Key': this.key }, body: JSON.stringify(body) });
    const text = await response.text();
    assert.ok([200, 202].includes(response.status), text);
    return text;
  }

  async storedLines(contractId) {
    const contract = await this.api('GET', `external/v2/subscription-contracts/contract-external/${contractId}`);
    return JSON.parse(contract).lines.nodes;
  }

  async assertStored(contractId, ...titles) {
    assert.deepEqual((await this.storedLines(contractId)).map((line) => line.title), titles);
  }

  async removeElsewhere(contractId, title) {
    const { id } = (await this.storedLines(contractId)).find((line) => line.title === title);
    await this.api('PUT', `external/v2/subscription-contracts-remove-line-items?contractId=${contractId}`, [id]);
  }

  /** Lets the next request that matches reach the server, and loses its answer. */
  async loseAnswer(matches) {
    await this.page.route(matches, async (route) => {
      await route.fetch({ url: route.request().url().replace('console.test', '127.0.0.1') });
      await route.abort();
    }, { times: 1 });
  }

  /** Checks that this state fits a phone. With SUBREMOVE_SCREENSHOTS=FOLDER, also saves pictures of it. */
  async look(name) {
    const { page } = this;
    const shoot = (variant) => SCREENSHOTS && page.screenshot({ path: `${SCREENSHOTS}/${name}-${variant}.png`, fullPage: true });
    await page.mouse.move(0, 0);
    await page.evaluate(() => globalThis.scrollTo(0, 0));
    await shoot('light');
    await page.emulateMedia({ colorScheme: 'dark' });
    await shoot('dark');
    await page.emulateMedia({ colorScheme: 'light' });
    await audit(page, name);
    await page.setViewportSize(PHONE);
    await shoot('phone');
    const tooWide = await page.locator('html, .card, dialog').evaluateAll((elements) => elements
      .filter((element) => element.scrollWidth > element.clientWidth)
      .map((element) => element.outerHTML.slice(0, 80)));
    assert.deepEqual(tooWide, [], `${name} overflows a phone`);
    await page.setViewportSize(Tab.DESKTOP);
  }
}
