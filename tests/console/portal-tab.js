// One browser tab on the shoppers' portal, on a phone.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';

import { assertAccessible } from './axe.js';
import { PHONE, SCREENSHOTS, Tab, eventually, hasFocus, reads } from './tab.js';

export function tokenOf({ shop, secret }, customerId, expiresIn = 3600) {
  const claim = `${shop}:${customerId}:${Math.floor(Date.now() / 1000) + expiresIn}`;
  return `${claim}:${createHmac('sha256', secret).update(claim).digest('hex')}`;
}

export const isChange = (url) => url.pathname.includes('/api/') && !url.pathname.endsWith('/subscriptions') && !url.searchParams.has('dryRun');

export class PortalTab extends Tab {
  /** Each call to the portal's API, but for preflights. */
  calls = [];
  isOffline = false;
  #interceptions;

  constructor(page, ...rest) {
    super(page, ...rest);
    this.notice = page.locator('.notice p');
    this.message = page.locator('.message h2');
    this.total = page.locator('.total dd');
    this.figures = page.locator('.outcome > p, .outcome li');
    this.confirm = this.dialog.locator('.primary');
    page.on('request', (request) => this.isApi(request.url()) && this.calls.push(request));
  }

  get changes() {
    return this.calls.filter((call) => isChange(new URL(call.url())));
  }

  async watch() {
    await super.watch();
    await this.page.setViewportSize(PHONE);
  }

  isApi(url) {
    return url.startsWith(`${this.url}api/`);
  }

  mayRequest(url) {
    return [this.url, this.given.shopUrl].some((root) => url.startsWith(root)) && !url.split('#')[0].includes(this.given.shop);
  }

  link(customerId, expiresIn) {
    return `${this.url}#token=${tokenOf(this.given, customerId, expiresIn)}`;
  }

  async open(customerId, expiresIn) {
    const old = await this.page.locator('.portal').elementHandles();
    await this.page.goto(this.link(customerId, expiresIn));
    await Promise.all(old.map((element) => element.waitForElementState('hidden')));
    await this.page.locator('.card:not(.loading)').first().waitFor();
  }

  row(title) {
    return this.page.locator('.card > .rows > .row', { has: this.page.getByText(title, { exact: true }) });
  }

  choice(name) {
    return this.dialog.getByRole('radio', { name: new RegExp(`^${name}`) });
  }

  async choose(title, choice) {
    await this.row(title).getByRole('button', { name: /^Change/ }).click();
    await this.choice(choice).check();
  }

  /** Confirms once the price is on show, and waits for the news. */
  async agree(label, news) {
    await reads(this.confirm, label);
    await this.confirm.click();
    await reads(this.notice, news);
    await hasFocus(this.page.locator('.notice'));
  }

  /** Hands the next request that matches to the handler. The route stays, since a request can be lost as one is taken away. */
  async intercept(matches, handler) {
    if (!this.#interceptions) {
      this.#interceptions = [];
      await this.page.route('**/api/**', (route) => {
        const index = this.#interceptions.findIndex((each) => each.matches(new URL(route.request().url())));
        if (index >= 0) return this.#interceptions.splice(index, 1)[0].handler(route);
        return this.isOffline ? route.abort() : route.continue();
      });
    }
    this.#interceptions.push({ matches, handler });
  }

  /** Does the step, and gives the first request that matches, unsent. */
  async hold(matches, step) {
    let held;
    await this.intercept(matches, (route) => { held = route; });
    await step();
    await eventually(() => assert.ok(held, 'no request came'));
    return held;
  }

  /** Lets the next change be made, and loses its answer. */
  async loseAnswer() {
    await this.intercept(isChange, async (route) => {
      const url = new URL(route.request().url());
      const headers = { ...route.request().headers(), host: url.host };
      url.hostname = '127.0.0.1';
      const response = await route.fetch({ url: url.href, headers });
      if (!response.ok()) this.problems.push(`the lost answer was ${await response.text()}`);
      await route.abort();
    });
  }

  /** The quantities that billing would pack, by title. */
  async packed(contractId) {
    const { lines } = JSON.parse(await this.api('GET', `subremove/v1/contracts/${contractId}/next-order`));
    return Object.fromEntries(lines.map(({ title, quantity }) => [title, quantity]));
  }

  /** Checks that this state fits 320 pixels and passes axe. With SUBREMOVE_SCREENSHOTS=FOLDER, also saves pictures of it. */
  async look(name) {
    const { page } = this;
    const tooWide = await page.locator('html, header, .rows, .sums, dialog').evaluateAll((elements) => elements
      .filter((element) => element.scrollWidth > element.clientWidth)
      .map((element) => element.outerHTML.slice(0, 80)));
    assert.deepEqual(tooWide, [], `${name} overflows a phone`);
    await page.mouse.move(0, 0);
    await assertAccessible(page, name);
    if (!SCREENSHOTS) return;
    const fullPage = await this.dialog.count() === 0;
    for (const [variant, colorScheme, size] of [['wide', 'light', Tab.DESKTOP], ['dark', 'dark', { width: 390, height: 800 }], ['phone', 'light', PHONE]]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize(size);
      await page.screenshot({ path: `${SCREENSHOTS}/portal-${name}-${variant}.png`, fullPage });
    }
  }
}
