// The portal on its own page, as a link opens it.
import assert from 'node:assert/strict';

import { isChange } from '../portal-tab.js';
import { MARKUP, contains, hasFocus, reads } from '../tab.js';

const BOX = { Kenya: 2, Peru: 2, Java: 1, Ethiopia: 1, Descaler: 1 };
const STALE = 'This subscription has just been updated, so we haven’t made your change. Please take another look.';
const unsure = (name) => `We couldn’t confirm your change to ${name}. It may have gone through. Trying again is safe: it won’t be made twice.`;

export async function skipLowerRemoveAndPutBack(tab) {
  const { page, dialog } = tab;
  await tab.open(6003);
  assert.equal(page.url(), tab.url);
  assert.equal(tab.calls.length, 1);
  await page.reload();
  await reads(tab.total, '$70.51');
  await tab.look('box');

  await tab.choose('Kenya', 'Skip next time');
  await reads(dialog.locator('.choice strong'), 'Skip next time', 'Get fewer', 'Remove');
  await contains(tab.figures, 'was $70.51 now $56.96 Box discount: 10% off instead of 15%. Your usual order stays $56.01');
  await contains(tab.figures, 'Next order, Mar 5');
  await tab.look('skip');
  assert.deepEqual(await tab.packed(1003), BOX);
  await tab.agree('Skip next time', 'Your next order will come without Kenya (Standard).');
  await reads(tab.total, '$56.96');
  assert.deepEqual(await tab.packed(1003), { ...BOX, Kenya: 0 });

  await tab.button('Cancel skip: Kenya (Standard)').click();
  await contains(tab.figures, 'was $56.96 now $70.51');
  await tab.agree('Cancel skip', 'Your next order will have Kenya (Standard) as usual.');

  await tab.choose('Kenya', 'Get fewer');
  await contains(tab.figures, 'Your usual order was $56.01 now $50.56');
  await dialog.getByRole('combobox').selectOption('other');
  await dialog.getByLabel('Tell us more').fill('Away in March');
  await tab.look('fewer');
  await tab.agree('Change to 1', 'You now get 1 × Kenya (Standard).');

  await tab.choose('Descaler', 'Remove');
  await tab.agree('Remove it', 'We’ve removed Descaler (Standard).');
  await tab.look('removed');
  await tab.choose('Peru', 'Get fewer');
  await dialog.getByLabel('Next order only').check();
  await tab.agree('Get 1 next time', 'Your next order will have 1 × Peru (Standard).');
  assert.deepEqual(await tab.packed(1003), { Kenya: 1, Peru: 1, Java: 1, Ethiopia: 1 });

  for (const title of ['Kenya', 'Descaler']) {
    await tab.button(`Put it back: ${title} (Standard)`).click();
    await tab.agree('Put it back', `We’ve put back ${title} (Standard).`);
  }
  assert.deepEqual(await tab.packed(1003), { ...BOX, Peru: 1 });

  await page.getByRole('button', { name: /^Remove: cupping.spoon/i }).click();
  await contains(tab.figures, 'Your usual order stays $56.01 An add-on can’t be put back here.');
  await tab.confirm.click();
  await contains(tab.notice, 'We’ve removed');
  await reads(page.locator('.addOns'));
}

export async function byKeyboard(tab) {
  const { page, dialog } = tab;
  const press = async (...keys) => { for (const key of keys) await page.keyboard.press(key); };
  await tab.open(6005);
  const opener = tab.button('Change: Cone filters (Standard)');
  await press('Tab', 'Enter');
  await hasFocus(dialog.locator('h2'));
  await press('Escape');
  await hasFocus(opener);

  await press('Enter', 'Tab', 'ArrowDown');
  await hasFocus(tab.choice('Get fewer'));
  await press('Tab', 'Enter');
  await reads(tab.confirm, 'Change to 1');
  await press('Tab', '7', 'Enter');
  await reads(tab.figures, 'Enter a number from 1 to 2.');
  await press('Backspace', '2');
  await contains(tab.figures, 'Filter multibuy: 5% off instead of 12%.');
  await press('Enter');
  await reads(tab.notice, 'You now get 2 × Cone filters (Standard).');
  await hasFocus(page.locator('.notice'));
  await press('Tab');
  await hasFocus(tab.button('Undo'));
  assert.equal(tab.changes.length, 1);
  await press('Enter');
  await contains(tab.figures, 'Filter multibuy: 12% off instead of 5%.');
  await press('Tab', 'Tab', 'Enter');
  await reads(tab.notice, 'We’ve put back Cone filters (Standard).');
}

/** The shopper also has contract 3000, just above the line for free shipping. */
export async function surprises(tab) {
  const { page } = tab;
  await tab.open(6003);

  // Nothing can be confirmed without its price, and a late price is not shown for another choice.
  const late = await tab.hold((url) => url.searchParams.has('dryRun'), () => tab.choose('Item 1', 'Skip next time'));
  await page.keyboard.press('Enter');
  await tab.choice('Remove').check();
  const figures = ['Each order was $61.00 now $62.95', 'Shipping is no longer free: it costs $4.95.', 'With this change you pay more, not less.'];
  await reads(tab.figures, ...figures);
  await late.continue();
  await (await late.request().response()).finished();
  await tab.look('costs-more');
  await reads(tab.figures, ...figures);
  const change = await tab.hold(isChange, () => page.keyboard.press('Enter'));
  for (const key of ['Enter', 'Escape']) await page.keyboard.press(key);
  await reads(tab.confirm, 'Saving…');
  await change.continue();
  await reads(page.getByRole('region', { name: 'Subscription 3000' }).locator('.notice p'), 'We’ve removed Item 1.');
  assert.equal(tab.changes.length, 1);

  await tab.choose('Kenya', 'Skip next time');
  await tab.agree('Skip next time', 'Your next order will come without Kenya (Standard).');
  await tab.look('two');
  await tab.choose('Peru', 'Remove');
  await contains(tab.figures, 'Kenya (Standard) can no longer be skipped, and is back in your next order.');
}

export async function refusalsAndStalePages(tab) {
  const { page, dialog } = tab;
  await tab.open(6004);
  await tab.button('Change: Grinder plan (Standard)').click();
  await contains(dialog, 'Remove You committed to one more order of this.');
  assert.ok(await tab.choice('Remove').isDisabled());
  await tab.look('committed');
  await tab.button('Close').click();

  // Billing starts between the preview and the confirmation.
  await tab.choose('Espresso', 'Skip next time');
  await contains(tab.figures, 'Your usual order stays');
  await tab.api('POST', 'subremove/v1/import', { billingAttempts: [{ id: 504, contractId: 1004, status: 'REQUESTING', billingDate: '2030-05-05T09:00:00Z' }] });
  await tab.confirm.click();
  await reads(tab.figures, 'Your order is being prepared. Please try again once it has been placed.');
  assert.ok(await tab.confirm.isDisabled());
  await tab.look('refused');

  // Staff change the subscription after the preview, and then before one.
  await tab.open(6003);
  await tab.choose('Java', 'Remove');
  await contains(tab.figures, 'was $56.01');
  await tab.removeElsewhere(1003, 'Descaler');
  await tab.agree('Remove it', STALE);
  await reads(tab.row('Descaler'));
  await tab.look('stale');
  await tab.removeElsewhere(1003, 'Ethiopia');
  await tab.row('Java').getByRole('button').click();
  await tab.choice('Remove').click();
  await reads(tab.row('Ethiopia'));
  await reads(page.locator('dialog, .taken'));
  await tab.assertStored(1003, 'Kenya', 'Peru', 'Java');
}

export async function lostReplies(tab) {
  const { page } = tab;
  await tab.open(6003);

  // One lost reply mends itself.
  await tab.choose('Descaler', 'Remove');
  await tab.loseAnswer();
  await tab.agree('Remove it', 'We’ve removed Descaler (Standard).');
  assert.equal((await tab.changes[1].response()).headers()['idempotent-replayed'], 'true');

  // The change arrives, and then the network is down.
  await tab.choose('Java', 'Remove');
  await contains(tab.figures, 'Your usual order was');
  tab.isOffline = true;
  await tab.loseAnswer();
  await tab.agree('Remove it', unsure('Java (Standard)'));
  await reads(tab.message, 'We can’t show your subscriptions right now');
  await tab.look('unsure');

  // A refusal at the door settles nothing.
  tab.isOffline = false;
  await tab.intercept(isChange, (route) => route.fulfill({ status: 429, json: { code: 'RATE_LIMITED' } }));
  await tab.button('Try again').click();
  await reads(page.locator('.card .notice p'), unsure('Java (Standard)'));
  await tab.button('Try again').click();
  await reads(tab.notice, 'We’ve removed Java (Standard).');
  const keys = tab.changes.map((call) => call.headers()['idempotency-key']);
  assert.deepEqual(keys.map((key) => keys.indexOf(key)), [0, 0, 2, 2, 2, 2]);
}

export async function linksAndStates(tab) {
  const { page } = tab;
  await page.goto(tab.url);
  await reads(tab.message, 'This link doesn’t work');
  assert.equal(tab.calls.length, 0);

  await tab.open(6003, -60);
  await reads(tab.message, 'This link has expired');
  await tab.look('expired');
  await tab.button('Email me a new link').click();
  await reads(tab.message, 'Check your email');
  await hasFocus(tab.message);

  await tab.open(42);
  await reads(tab.message, 'No subscriptions yet');
  await tab.open(6006);
  await contains(page.locator('header'), 'Every 2 weeks Paused Demo Coffee · Subscription 1006 No orders are placed');
  await tab.look('paused');
  await tab.open(6009);
  await contains(page.locator('header'), 'Cancelled Demo Coffee · Subscription 1009 There will be no more orders.');
  await reads(page.getByRole('button'));
  await tab.look('ended');

  const route = await tab.hold(() => true, () => page.goto(tab.link(6010)));
  await reads(page.getByRole('status'), 'Loading your subscriptions…');
  await tab.look('loading');
  await route.fulfill({ status: 429, headers: { 'Retry-After': '40' }, json: { code: 'RATE_LIMITED' } });
  await reads(page.locator('.message p'), 'That was a lot at once. You can try again in 1 minute.');
  await tab.look('limited');
  await tab.button('Try again').click();
  await reads(tab.total, '¥7,200');

  // Free shipping is lost in a contract whose id a double cannot hold.
  await tab.choose('抹茶', 'Remove');
  await contains(tab.figures, 'Shipping is no longer free: it costs ¥600.');

  await tab.open('9223372036854775807');
  await contains(tab.row(MARKUP), '$900,719,925,474,099.31');
  await contains(tab.row('Unbroken'.repeat(20)), '$59.963');
  await reads(page.locator('img, b'));
  await tab.look('awkward');
}

/** The shop allows only removals. */
export async function onlyWhatIsOffered(tab) {
  await tab.open(6003);
  await tab.button('Change: Kenya (Standard)').click();
  await reads(tab.dialog.locator('.choice strong'), 'Remove');
  await tab.agree('Remove it', 'We’ve removed Kenya (Standard).');
  await reads(tab.page.locator('.taken, .notice button'));
}

/** It has no skips, and prices a change itself. */
export async function atAppstle(tab) {
  await tab.open(6001);
  await tab.choose('Dark roast', 'Get fewer');
  await reads(tab.dialog.locator('.choice strong'), 'Get fewer', 'Remove');
  await reads(tab.dialog.getByRole('checkbox'));
  await contains(tab.figures, 'This is an estimate.');
  await tab.agree('Change to 1', 'You now get 1 × Dark roast (Standard).');
  await reads(tab.row('Dark roast').locator('.count'), '1×');
  await tab.button('Put it back: Dark roast (Standard)').click();
  await tab.agree('Put it back', 'We’ve put back Dark roast (Standard).');
  await reads(tab.row('Dark roast').locator('.count'), '2×');
}
