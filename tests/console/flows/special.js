// Flows for which test_console.py sets up a server of its own.
import assert from 'node:assert/strict';

import { contains, reads } from '../tab.js';

export async function retryFailedDelivery(tab) {
  await tab.open('deliveries');
  await reads(tab.rows.locator('.badge'), 'Pending', 'Pending', 'Pending', 'Failed');
  await tab.look('deliveries');
  await tab.page.getByLabel('Status').selectOption('Failed');
  await tab.rows.getByText('Details').click();
  await reads(tab.rows.locator('.problem'), 'The last attempt failed. Details The receiver answered <b>500</b>');
  await tab.button('Retry delivery 1').click();
  await reads(tab.toast, 'Delivery 1 is queued again.');
  await contains(tab.main, 'No delivery matches');
  await tab.page.getByLabel('Status').selectOption('Pending');
  await tab.button('Discard delivery 2…').click();
  await contains(tab.dialog, 'It will never be sent');
  await tab.look('discard-delivery');
  await tab.button('Discard', tab.dialog).click();
  await reads(tab.rows.locator('.badge'), 'Pending', 'Pending', 'Pending');
  await tab.page.getByLabel('Status').selectOption('Discarded');
  await reads(tab.rows.locator('.badge'), 'Discarded');
  await tab.visit('contracts/1001', 'Contract 1001');
  await contains(tab.card('History'), 'retried a delivery');
  await contains(tab.card('History'), 'discarded a delivery');
  await tab.look('history');
}

export async function removeDecaf(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Removed 1 line');
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia');
}

export async function removeInShopify(tab) {
  await removeDecaf(tab);
  await tab.button('Undo…', tab.panel).click();
  await reads(tab.dialog.getByRole('listitem'), '1 × Decaf', 'Decaf welcome, 50% off');
  await tab.button('Put back').click();
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia', 'Decaf');
  await contains(tab.card('History'), 'put back 1 × Decaf');
}

export async function removeAtAppstle(tab) {
  await tab.open('contracts');
  await tab.link('1001').click();
  await tab.tick('Decaf');
  await reads(tab.panel.getByRole('listitem'), 'Decaf Will go', 'Decaf welcome, 50% off Lost');
  await contains(tab.panel, 'This is an estimate');
  assert.equal(await tab.tickBox('All or nothing').count(), 0);
  await tab.look('appstle-preview');
  await tab.button('One fewer of Dark roast').click();
  await contains(tab.panel, 'One line at a time');
  await tab.button('One more of Dark roast').click();
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Removed 1 line');
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia');
  await contains(tab.card('History'), 'E-mail left to Appstle');
  assert.equal(await tab.button('Undo…').or(tab.button('Put back…')).count(), 0);

  await tab.visit('contracts/1004', 'Contract 1004');
  await tab.tick('Grinder plan');
  await contains(tab.panel, 'Appstle will probably refuse this');
  await tab.button('Ask Appstle anyway').click();
  await contains(tab.panel, 'Removed 1 line');
  await tab.api('POST', 'external/v2/echo?quantity=2', {});
  await tab.visit('activity', 'Activity');
  await contains(tab.rows.first(), 'Changed at Appstle: “echo” Details The shop');
  await tab.rows.first().getByText('Details').click();
  await contains(tab.rows.first(), 'POST echo · quantity 2 · HTTP 200');
  await tab.look('appstle-activity');
}

export async function lowerAndPutBackUpstream(tab) {
  await tab.open('contracts/1001');
  await reads(tab.page.getByText('Next order only'));
  await tab.button('One fewer of Dark roast').click();
  await tab.button('Change 1 line for good').click();
  await contains(tab.card('History'), 'lowered Dark roast from 2 to 1.');
  await tab.button('Put back…').click();
  await contains(tab.dialog, 'Dark roast, from 1 to 2');
  await tab.button('Put back').click();
  await contains(tab.card('Lines'), '2 × $24.00');
}

export async function previewAheadOfTheMirror(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await contains(tab.panel, 'The contract is newer than this page');
  await reads(tab.panel.getByRole('listitem'), 'Decaf Will go', 'Decaf welcome, 50% off Lost');
  await reads(tab.panel.locator('tfoot'), 'Total $51.00 $43.00');
  await tab.look('behind');
  await tab.button('Remove 1 line').click();
  await reads(tab.lineNames, 'Dark roast');
}

export async function appstleIsQuotedUnderADetail(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Appstle refused this.');
  assert.ok(!(await tab.panel.innerText()).includes('maxiterations'));
  await tab.panel.getByText('Details').click();
  await contains(tab.panel, 'maxiterations');
  await tab.look('appstle-refusal');
}

export async function dialogsAtAppstle(tab) {
  await tab.open('groups/301');
  await tab.page.getByLabel('Collection id').fill('401');
  await tab.page.keyboard.press('Enter');
  await contains(tab.dialog, 'Only Appstle knows what is in collection 401.');
  await tab.look('unseen-collection');
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.main, '2 products and');

  await tab.button('Remove everything…').click();
  await contains(tab.dialog, 'Item 11');
  await tab.api('PUT', 'external/v2/subscription-groups/301/remove-products?productIds=11');
  await tab.button('Remove', tab.dialog).click();
  await tab.button('Show it as it is now').click();
  await contains(tab.dialog, 'This has changed since the page was loaded');
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.main, '0 products and 0 variants');

  await tab.visit('contracts/1004', 'Contract 1004');
  await reads(tab.card('Orders and one-offs').locator('.badge'), 'Processed');
  await tab.button('Remove tin from order 504').click();
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.toast, 'Removed tin');
}

export async function statusSaysWhatToDo(tab) {
  const check = (name) => tab.card('Checks').locator('.check', { has: tab.page.getByText(name, { exact: true }) });
  await tab.open('status');
  await reads(tab.card('Checks').locator('.badge'), 'OK', 'OK', 'OK', 'OK', 'OK');
  await tab.button('Send a test event').click();
  await contains(tab.main.getByRole('status'), '1 problem found Events cannot be sent: HTTP 401');
  await contains(check('Webhook'), 'What to do: Give the receiver the secret');
  await tab.look('status');
  await tab.page.getByLabel('Your e-mail address').fill('me@example.com');
  await tab.button('Send a test e-mail').click();
  await contains(check('E-mail'), 'the recipient was refused: <b>Relaying</b> denied');
}

export async function portalLinkIsCopiedAndTheCustomerIsNamed(tab) {
  const { page } = tab;
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await tab.open('contracts/1001');
  await tab.button('Portal link…').click();
  await tab.button('Copy').click();
  await reads(tab.dialog.getByRole('status'), 'Copied.');
  await tab.look('portal-link');
  const link = await page.evaluate(() => globalThis.navigator.clipboard.readText());
  assert.equal(link, await page.getByLabel('Link', { exact: true }).inputValue());

  const [token, customerId] = /[\w.-]+:(\d+):\d+:\w+$/.exec(decodeURIComponent(link));
  const decaf = (await tab.storedLines(1001)).find(({ title }) => title === 'Decaf');
  const edit = await fetch(new URL('/subremove-portal/api/subscriptions/1001/edits', tab.url), {
    method: 'POST', headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify({ lines: [{ lineId: decaf.id, quantity: 0 }] }),
  });
  assert.equal(edit.status, 200, await edit.text());
  await page.reload();
  await contains(tab.card('History'), `Customer ${customerId} removed 1 × Decaf`);
  await tab.visit('activity', 'Activity');
  await contains(tab.rows.last(), 'Portal link made');
}
