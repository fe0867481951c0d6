// Finding contracts and reading them.
import assert from 'node:assert/strict';

import { contains, hasFocus, MARKUP, reads } from '../tab.js';

export async function searchFindsByIdNameAndAddress(tab) {
  const ids = tab.rows.getByRole('link');
  const search = async (text) => {
    await tab.page.getByRole('searchbox').fill(text);
    await tab.button('Search').click();
  };
  await tab.open('contracts');
  await contains(tab.main, '41 contracts');
  await tab.look('contracts');
  for (const [text, ...found] of [
    ['1003', '1003'], ['customer 1005', '1005'], ['C1002@EXAMPLE', '1002'], ['1010', '9007199254740993'],
    ['gid://shopify/SubscriptionContract/1004', '1004'], ['9007199254740993', '9007199254740993'],
    ['99999999999999999999999'],
  ]) {
    await search(text);
    await reads(ids, ...found);
  }
  await contains(tab.main, 'No contract matches');
  await search('');
  await contains(tab.main, '41 contracts');
  await tab.page.getByLabel('Status').selectOption('Paused');
  await reads(tab.rows,
    '1006 Customer 1006 c1006@example.com Cold brew cans, Oat milk, House blend Mar 12, 2030 Paused');
  await tab.page.goBack();
  await tab.link('Next').click();
  await contains(tab.main, 'Page 2 of 2');
  assert.equal(await ids.count(), 16);
}

export async function contractShowsKindsBoxAndTotals(tab) {
  const badges = tab.card('Lines').locator('.badge');
  await tab.open('contracts/1001');
  await reads(tab.main.locator('.line').first(), 'Dark roast Standard · SKU-719504 Pair offer −$3.61 $44.39 2 × $24.00');
  await reads(tab.card('Discounts').locator('.item'), 'Decaf welcome On Decaf 50% off',
    'Pair offer On Dark roast, Café de Colombia $5.00 off', 'Free shipping On shipping 100% off');
  await tab.look('contract');
  await tab.visit('contracts/1002', 'Contract 1002');
  await reads(badges, 'One-time', 'Gift');
  await reads(tab.main.locator('.sum tr'), 'Subtotal $36.00', 'Shipping $7.95', 'Total $43.95');
  await tab.visit('contracts/1003', 'Contract 1003');
  await reads(tab.main.locator('.box'), 'Box: tasting-box 6 items · minimum 3, maximum 8');
  assert.equal(await tab.main.locator('.slots .full').count(), 6);
  await tab.visit('contracts/1004', 'Contract 1004');
  await reads(badges, 'Committed until cycle 4');
  await contains(tab.main.locator('.facts'), 'Cycle 3');
  await tab.visit('contracts/1005', 'Contract 1005');
  await contains(tab.card('Discounts'), 'OLDCODE Currently inactive');
  await tab.look('discounts');
  await tab.visit('contracts/1006', 'Contract 1006');
  await contains(tab.card('Discounts'), '$0.50 off each');
  await tab.visit('contracts/1007', 'Contract 1007');
  await contains(tab.main, 'No e-mail address Billing Every week Next billing Mar 8, 2030 Cycle 1 Delivery Pickup');
}

export async function moneyKeepsItsCurrencyAndItsDigits(tab) {
  const total = tab.main.locator('.sum tfoot');
  await tab.open('contracts/1008');
  await reads(total, 'Total €52.02');
  await tab.visit('contracts/9007199254740993', 'Contract 9007199254740993');
  await reads(total, 'Total ¥5,000');
  await tab.visit('contracts/9223372036854775807', 'Contract 9223372036854775807');
  await reads(tab.main.locator('.line .amount strong'), '$900,719,925,474,099.31', '$59.963');
  await contains(tab.card('Orders and one-offs'), '1 × $123,456,789,012,345.67');
  await tab.visit('contracts/2000', 'Contract 2000');
  await reads(total, 'Total KWD 20.000');
  await tab.visit('contracts/2001', 'Contract 2001');
  await reads(total, 'Total 20.00 USDC');
}

export async function markupInDataStaysText(tab) {
  const assertPlain = async (place, name) => {
    await contains(place, MARKUP);
    await reads(tab.page.locator(':is(main, dialog, #toast) :is(img, b)'));
    await tab.look(name);
  };
  await tab.open('contracts?q=onerror');
  await assertPlain(tab.rows, 'markup-list');
  await tab.rows.click();
  await tab.tick(MARKUP);
  await tab.button('Remove 1 line').waitFor();
  await assertPlain(tab.panel, 'markup-preview');
  await tab.button('Remove 1 line').click();
  await tab.button('Undo…', tab.panel).click();
  await assertPlain(tab.dialog.getByRole('listitem'), 'markup-undo');
  await tab.visit('activity', 'Activity');
  await assertPlain(tab.rows, 'markup-activity');
  await tab.visit('groups/9007199254740995', MARKUP);
  await assertPlain(tab.card('Products'), 'markup-group');
}

export async function wholeRemovalByKeyboard(tab) {
  const { keyboard } = tab.page;
  const tabTo = async (locator) => {
    await locator.waitFor();
    for (let presses = 0; presses < 20 && !await locator.evaluate((element) => element.matches(':focus')); presses++) {
      await keyboard.press('Tab');
    }
    await hasFocus(locator);
  };
  await tab.open('contracts');
  await keyboard.press('/');
  await keyboard.type('c1001\n');
  await reads(tab.rows.getByRole('link'), '1001');
  await hasFocus(tab.page.getByRole('searchbox'));
  await tabTo(tab.link('1001'));
  await keyboard.press('Enter');
  await reads(tab.title, 'Contract 1001');
  await hasFocus(tab.title);
  await tabTo(tab.tickBox('Decaf'));
  await keyboard.press('Space');
  await tabTo(tab.button('Remove 1 line'));
  await keyboard.press('Enter');
  await contains(tab.page.locator(':focus'), 'Removed 1 line');
  await tab.assertStored(1001, 'Dark roast', 'Café de Colombia');

  const undo = tab.button('Undo…', tab.panel);
  await tabTo(undo);
  await keyboard.press('Enter');
  await hasFocus(tab.button('Cancel'));
  await keyboard.press('Escape');
  await hasFocus(undo);
  await reads(tab.dialog);
  await keyboard.press('Enter');
  await contains(tab.dialog, '1 × Decaf');
  await tabTo(tab.button('Put back'));
  await keyboard.press('Enter');
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia', 'Decaf');
}

export async function anErasedCustomer(tab) {
  await tab.removeElsewhere(1001, 'Decaf');
  await tab.api('POST', 'subremove/v1/customers/6001/erase');
  await tab.open('activity');
  await contains(tab.rows.first(), 'Customer erased: 1 contract Customer 6001');
  await tab.look('erased-activity');
  await tab.visit('contracts/1001', 'Contract 1001');
  await contains(tab.card('History'), 'removed 1 × Decaf');
  await tab.tick('Dark roast');
  await tab.look('erased-contract');
  await tab.button('Remove 1 line').click();
  await reads(tab.lineNames, 'Café de Colombia');
}
