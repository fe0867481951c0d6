// Staff, whom httpd signs in. test_staff.py sets each of these up.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';

import { contains, hasFocus, reads } from '../tab.js';

const SHOP = 'demo-coffee.myshopify.com';
const lapse = (tab) => tab.page.getByRole('dialog', { name: 'Your sign-in has ended' });

/** Refusals at the staff's addresses are expected too, and a sign-in leaves the console. */
function asStaff(tab) {
  const isApi = tab.isApi.bind(tab);
  tab.isApi = (url) => isApi(url) || url.startsWith(`${tab.url}api/`) || url === `${tab.url}session.json`;
  tab.mayRequest = (url) => [tab.url, tab.given.provider].some((root) => root && url.startsWith(new URL(root).origin));
}

const givePassword = (tab, user) => tab.page.context().setExtraHTTPHeaders({ Authorization: tab.given.logins[user] });

async function passProvider(page, account) {
  await page.getByLabel('Account').fill(account);
  await page.getByRole('button', { name: 'Sign in' }).click({ noWaitAfter: true });
}

/** Resolves to the other tab. */
async function followSignInLink(tab) {
  const opened = tab.page.context().waitForEvent('page');
  await lapse(tab).getByRole('link', { name: 'Sign in again' }).click();
  return opened;
}

function changesSent(tab) {
  const keys = [];
  tab.page.on('request', (request) => request.headers()['idempotency-key'] && keys.push(request.headers()['idempotency-key']));
  return keys;
}

async function chooseAmongShops(tab) {
  await tab.visit('contracts/1001', 'Choose a shop');
  await reads(tab.card('Your shops').getByRole('link'), SHOP, 'empty.myshopify.com');
  await tab.look('shops');
  await tab.link('empty.myshopify.com').click();
  await contains(tab.main, 'No contracts yet');
  await contains(tab.page.locator('#bar'), 'Read-only lead@example.com empty.myshopify.com');
  await tab.visit('contracts', 'Choose a shop');
  await tab.page.goto(`${tab.url}?shop=other.example`);
  await tab.link(SHOP).click();
  await tab.link('1001').click();
  await tab.page.reload();
  await reads(tab.title, 'Contract 1001');
  await contains(tab.card('History'), 'ann removed 1 × Decaf');
  await tab.look('staff-of-several-shops');
}

export async function workWithoutAKey(tab) {
  const { page } = tab;
  asStaff(tab);
  await givePassword(tab, 'ann');
  await tab.visit('contracts/1001', 'Contract 1001');
  await reads(page.locator('#who'), `ann ${SHOP}`);
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Removed 1 line');
  await tab.visit('status', 'You cannot see this page');

  await tab.button('Use a key').click();
  await tab.look('sign-in-as-staff');
  await tab.signIn(tab.key);
  await tab.link('Status').click();
  await contains(tab.main, 'No problem found');
  await reads(page.locator('#who:visible'));
  await tab.button('Sign out').click();
  await tab.button('Continue as ann').click();
  await reads(tab.title, 'Contracts');

  await givePassword(tab, 'lead@example.com');
  await page.evaluate(() => globalThis.dispatchEvent(new Event('focus')));
  await reads(tab.title, 'Choose a shop');
  await chooseAmongShops(tab);

  await page.goto(`${tab.url}?shop=${SHOP}#/bulk-removals/1`);
  const [download] = await Promise.all([page.waitForEvent('download'), tab.button('Download CSV').click()]);
  assert.equal(await readFile(await download.path(), 'utf8'), `\uFEFF${await tab.api('GET', 'subremove/v1/bulk-removals/1/rows?format=csv')}`);

  await givePassword(tab, 'stranger');
  await page.goto(tab.url);
  await contains(tab.main, 'stranger has no shop here');
}

/** As mod_auth_form, mod_auth_mellon and a proxy with a login form would answer. */
const REFUSALS = [
  { status: 302, headers: { Location: '/login' } },
  { status: 403, contentType: 'text/html', body: '<h1>Forbidden</h1>' },
  { status: 200, contentType: 'text/html', body: '<form><input type="password"></form>' },
];

export async function everyKindOfLapseIsRecognised(tab) {
  const { page } = tab;
  const guarded = (url) => tab.isApi(url.href);
  asStaff(tab);
  await givePassword(tab, 'ann');
  for (const refusal of REFUSALS) {
    await tab.visit('contracts', 'Contracts');
    await page.route(guarded, (route) => route.fulfill(refusal));
    await tab.link('1001').click();
    await tab.button('I have signed in').click();
    await contains(lapse(tab), 'You are not signed in yet.');
    await reads(tab.dialog.getByRole('heading'), 'Your sign-in has ended');
    await page.unroute(guarded);
    await tab.button('I have signed in').click();
    await reads(tab.title, 'Contract 1001');
  }

  await page.route('**/subscription-groups?*', (route) => route.fulfill(REFUSALS[1]));
  await tab.link('Groups').click();
  await contains(tab.main, 'The answer (HTTP 403) did not come from the API.');

  await page.route(guarded, (route) => route.fulfill(REFUSALS[0]));
  await tab.link('Activity').click();
  await lapse(tab).waitFor();
  await page.keyboard.press('Escape');
  await contains(tab.main, 'Your sign-in has ended.');
  await page.unroute(guarded);
  await tab.button('Try again').click();
  await reads(tab.title, 'Activity');
}

async function signInAtProvider(tab) {
  asStaff(tab);
  await tab.page.goto(tab.url);
  await passProvider(tab.page, 'ann:support');
  await reads(tab.page.locator('#who strong'), 'ann@example.com');
}

async function lapseAndReturn(tab, step, account = 'ann:support') {
  await tab.page.context().clearCookies();
  await step();
  await passProvider(await followSignInLink(tab), account);
  await lapse(tab).waitFor({ state: 'detached' });
}

export async function lapseLosesNoWorkAndRepeatsNoChange(tab) {
  const { page } = tab;
  const sent = changesSent(tab);
  await signInAtProvider(tab);
  await tab.visit('contracts/1001', 'Contract 1001');
  await lapseAndReturn(tab, async () => {
    await tab.tick('Decaf');
    await hasFocus(tab.link('Sign in again'));
    await tab.look('sign-in-lapsed');
  });
  await tab.panel.getByLabel('Note').fill('Asked by phone');
  await lapseAndReturn(tab, () => tab.button('Remove 1 line').click());
  await contains(tab.panel, 'Nothing was changed Your sign-in had ended.');
  await tab.assertStored(1001, 'Dark roast', 'Café de Colombia', 'Decaf');

  // The next attempt is made, its answer is lost, and its repeat meets another lapse.
  await tab.loseAnswer((url) => url.pathname.endsWith('remove-line-items'));
  await tab.button('Try again').click();
  await contains(tab.panel, 'The server did not answer.');
  await lapseAndReturn(tab, () => tab.button('Try again').click());
  await contains(tab.panel, 'may or may not have been made An earlier attempt got no answer.');
  await tab.button('Try again').click();
  await contains(tab.panel, 'Removed 1 line');
  await contains(tab.card('History'), 'ann@example.com removed 1 × Decaf');
  await contains(tab.card('History'), 'Note: Asked by phone');
  assert.deepEqual([sent.length, new Set(sent).size], [4, 1]);

  await tab.button('Undo…', tab.panel).click();
  await contains(tab.dialog, '1 × Decaf');
  await lapseAndReturn(tab, () => tab.button('Put back').click(), 'bob:support');
  await reads(page.locator('#who strong'), 'bob@example.com');
  await reads(tab.dialog);

  await page.goto(`${tab.url}signed-in.html`);
  await tab.look('signed-in');
}

/** Runs in the other origin's page, and ends when the browser has an outcome for each request. */
async function tryEveryWay({ get, post, put }) {
  const { document } = globalThis;
  const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
  const ended = (element) => new Promise((resolve) => { element.onload = element.onerror = resolve; });
  const submit = (method, action) => {
    const frame = add('iframe', { name: method });
    add('form', { method, action, target: method, enctype: 'text/plain' }).submit();
    return ended(frame);
  };
  const headers = { 'Subremove-Console': '1' };
  await Promise.allSettled([
    ended(add('img', { src: get })), ended(add('script', { src: get })), submit('get', get), submit('post', post),
    ...[[get, { mode: 'no-cors' }], [get, { mode: 'no-cors', headers }], [get, { headers }],
      [post, { method: 'POST', mode: 'no-cors' }], [post, { method: 'POST', headers }], [put, { method: 'PUT', headers }],
    ].map(([url, options]) => fetch(url, { credentials: 'include', ...options })),
  ]);
}

/** Another port of the same host is the same site, so the browser sends the sign-in's cookie. */
export async function anotherOriginChangesNothing(tab) {
  await signInAtProvider(tab);
  const targets = Object.fromEntries(Object.entries(tab.given.targets).map(([name, path]) => [name, `${tab.url}api/external/v2/${path}`]));
  const server = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end('<!doctype html><body>'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const other = await tab.page.context().newPage();
    await other.goto(`http://127.0.0.1:${server.address().port}/`);
    await other.evaluate(tryEveryWay, targets);
    const [navigation] = await Promise.all([
      other.waitForResponse(targets.get), other.evaluate((url) => globalThis.location.assign(url), targets.get)]);
    assert.equal(navigation.status(), 403);
  } finally {
    server.close();
    server.closeAllConnections();
  }
  // The console's own origin gets through, with the same cookie.
  await tab.page.evaluate((url) => fetch(`${url}&from=console`, { headers: { 'Subremove-Console': '1' } }), targets.get);
}
