// One-offs, groups and the activity log.
import assert from 'node:assert/strict';

import { contains, reads } from '../tab.js';

const confirm = (tab) => tab.button('Remove', tab.dialog).click();
const memberNames = (tab, kind) => tab.card(kind).locator('.grow');

export async function oneOffLeavesOnlyItsOrder(tab) {
  const orders = tab.card('Orders and one-offs').locator('h3, strong');
  await tab.open('contracts/1004');
  await tab.look('orders');
  await reads(tab.button('Remove card from order 503'));
  await tab.button('Remove scoop from order 504').click();
  await contains(tab.dialog, '1 × scoop leaves order 504.');
  await tab.look('one-off');
  await confirm(tab);
  await reads(tab.toast, 'Removed scoop from order 504.');
  await reads(orders, 'May 5, 2030 Order 504', 'tin', 'Jun 5, 2030 Order 505', 'scoop', 'Not queued Order 503', 'card');
}

export async function idsBeyondADoubleAreSentWhole(tab) {
  await tab.open('contracts/9223372036854775807');
  await tab.button('Remove Variant 9007199254740993 from order 9007199254740997').click();
  await confirm(tab);
  await contains(tab.card('Orders and one-offs'), 'No one-offs.');
  await tab.visit('groups', 'Groups');
  await tab.rows.last().click();
  await tab.tick('Odd');
  await tab.button('Remove 1 ticked item…').click();
  await confirm(tab);
  await reads(memberNames(tab, 'Variants'), 'Even');
}

export async function groupLosesTickedCollectedAndAll(tab) {
  await tab.open('groups');
  await tab.look('groups');
  await tab.link('Monthly coffee').click();
  await tab.tick('Dark roast', 'Espresso, 1 kg');
  await tab.look('group');
  await tab.button('Remove 2 ticked items…').click();
  await reads(tab.dialog.getByRole('listitem'), 'Dark roast', 'Espresso, 1 kg');
  await contains(tab.dialog, 'That leaves 3 products and 1 variant.');
  await tab.look('group-dialog');
  await confirm(tab);
  await reads(memberNames(tab, 'Products'), 'House blend', 'Winter spice', 'Summer cold brew');
  await reads(memberNames(tab, 'Variants'), 'Espresso, 250 g');

  const collection = async (id) => {
    await tab.page.getByLabel('Collection id').fill(id);
    await tab.page.keyboard.press('Enter');
  };
  await collection('999');
  await contains(tab.dialog, 'This cannot be done');
  await tab.button('Cancel').click();
  await collection('401');
  await reads(tab.dialog.getByRole('listitem'), 'Winter spice', 'Summer cold brew');
  await confirm(tab);
  await reads(memberNames(tab, 'Products'), 'House blend');
  await collection('401');
  await contains(tab.dialog, 'Nothing to remove');
  await tab.button('Cancel').click();

  await tab.button('Remove everything…').click();
  await confirm(tab);
  await contains(tab.main, 'Group 301 · 0 products and 0 variants');
}

export async function largeGroupIsFilteredAndKeepsItsTicks(tab) {
  const filter = tab.page.getByRole('searchbox');
  await tab.open('groups/9007199254740995');
  await contains(tab.card('Products'), '201 more.');
  await filter.fill('"grosse" - bjorn\'s  cafe');
  await reads(memberNames(tab, 'Products'), 'Bjørn’s Café – “Große”');
  await filter.fill('bean 299');
  await tab.tick('Bean 299');
  await filter.fill('bean 250');
  await tab.tick('Bean 250');
  await tab.button('Remove 2 ticked items…').click();
  await reads(tab.dialog.getByRole('listitem'), 'Bean 250', 'Bean 299');
}

export async function dialogRepeatsALostChangeSafely(tab) {
  const keys = [];
  tab.page.on('request', (request) => keys.push(request.headers()['idempotency-key']));
  await tab.open('groups/302');
  await tab.loseAnswer((url) => url.pathname.endsWith('remove-products') && !url.searchParams.has('dryRun'));
  await tab.button('Remove everything…').click();
  await confirm(tab);
  await contains(tab.dialog, 'The change may or may not have been made');
  await tab.button('Try again').click();
  await contains(tab.main, '0 products');
  const [first, ...repeats] = keys.filter(Boolean);
  assert.deepEqual(repeats, [first]);
}

export async function activityIsToldInWordsAndFiltered(tab) {
  const events = tab.rows.locator('td:first-child');
  const box = 'Line removed: 2 × Kenya Recurring total: $56.01 → $42.46 Box discount 15% off → 10% off';
  await tab.removeElsewhere(1003, 'Kenya');
  await tab.removeElsewhere(1003, 'Java');
  await tab.api('DELETE', 'external/v2/subscription-contract-one-offs-by-contractId-and-billing-attempt-id' +
    '?contractId=1004&billingAttemptId=504&variantId=9002');
  await tab.api('PUT', 'external/v2/subscription-groups/301/remove-products?collectionId=401');
  await tab.open('activity');
  await reads(events, 'Removed from group: Winter spice, Summer cold brew Collection 401', 'One-off removed: 1 × tin Order 504',
    'Line removed: 1 × Java Recurring total: $42.46 → $40.20 Box discount lost · Shipping $4.95 → $7.95', box);
  await reads(tab.rows.getByRole('link'), 'Group 301', 'Contract 1004', 'Contract 1003', 'Contract 1003');
  await tab.look('activity');
  await tab.page.getByRole('combobox').selectOption('One-off removed');
  await reads(events, 'One-off removed: 1 × tin Order 504');
  await tab.page.getByRole('searchbox').fill('1003');
  await tab.button('Filter').click();
  await contains(tab.main, 'No event matches');
  await tab.page.getByRole('combobox').selectOption('Any event');
  await contains(tab.main, '2 events');
}

export async function productLeavesEveryGroup(tab) {
  await tab.open('groups/301');
  assert.ok(await tab.button('Remove them from every group…').isDisabled());
  await tab.tick('Dark roast');
  await tab.button('Remove them from every group…').click();
  await contains(tab.dialog, 'Monthly coffee loses 1 item');
  assert.ok(await tab.dialog.getByRole('listitem').count() > 1);
  await tab.look('all-groups');
  await confirm(tab);
  await reads(tab.toast, 'Removed from every group.');
  await reads(memberNames(tab, 'Products'), 'House blend', 'Winter spice', 'Summer cold brew');
  await tab.visit('groups', 'Groups');
  await tab.rows.last().click();
  await contains(tab.card('Products'), '200 more.');
}
