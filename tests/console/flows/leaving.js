// Signing out, and a key that is withdrawn.
import assert from 'node:assert/strict';

import { contains, eventually, reads } from '../tab.js';

/** Playwright loses track of a page that comes from the back/forward cache, so this asks the browser. */
async function evaluator(page) {
  const browser = await page.context().newCDPSession(page);
  return async (expression) => (await browser.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
}

export async function backDoesNotUndoSigningOut(tab) {
  const { page } = tab;
  await tab.open('contracts/1001');
  await page.evaluate(() => { globalThis.isFirstPage = true; });
  await page.goto(`${tab.url}icon.svg`);
  await page.goto(tab.url);
  await reads(tab.title, 'Contracts');
  await tab.button('Sign out').click();
  await reads(tab.title, 'Sign in');
  const evaluate = await evaluator(page);
  await evaluate('setTimeout(() => history.go(-2))');
  await eventually(async () => assert.deepEqual(
    await evaluate('[globalThis.isFirstPage, document.title, document.body.textContent.includes("Decaf")]'),
    [true, 'Sign in · Subremove', false]));
}
backDoesNotUndoSigningOut.needsPageCache = true;

export async function nothingOfACustomerIsLeft(tab) {
  const { page } = tab;
  await tab.open('contracts?q=example.com');
  await tab.visit('contracts/1004', 'Contract 1004');
  await tab.button('Remove tin from order 504').click();
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.toast, 'Removed tin');
  await tab.visit('contracts?q=example', 'Contracts');
  await tab.button('Sign out').click();
  await reads(tab.title, 'Sign in');
  assert.equal(await tab.toast.textContent(), '');
  assert.equal(page.url(), tab.url);
  await page.evaluate(() => globalThis.history.go(-2));
  await page.waitForURL(`${tab.url}#/contracts`);
}

export async function copyOfTheTabIsSignedOutToo(tab) {
  await tab.open('contracts/1001');
  const opened = tab.page.waitForEvent('popup');
  await tab.page.evaluate(() => void globalThis.open(globalThis.location.href));
  const copy = await opened;
  await reads(copy.locator('h1'), 'Contract 1001');
  await tab.button('Sign out').click();
  await reads(copy.locator('h1'), 'Sign in');
}

export async function idleTabNoticesAWithdrawnKey(tab) {
  const { page } = tab;
  await page.clock.install();
  await page.goto(`${tab.url}#/contracts/1001`);
  for (const wake of [() => page.evaluate(() => globalThis.dispatchEvent(new Event('focus'))), () => page.clock.fastForward(60_000)]) {
    await tab.signIn(tab.key);
    await reads(tab.title, 'Contract 1001');
    await page.route('**/api/**', (route) => route.continue({ headers: { 'X-API-Key': 'a-key-since-withdrawn' } }));
    await eventually(async () => {
      await wake();
      assert.equal(await tab.title.innerText(), 'Sign in');
    });
    await page.unrouteAll({ behavior: 'wait' });
  }
}
