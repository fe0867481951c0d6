// Lowering a quantity, for good or for the next order, and putting things back.
import assert from 'node:assert/strict';

import { contains, eventually, MARKUP, reads } from '../tab.js';

const OVERRIDE = 'Override the rules for this contract';
const listed = (tab, name) => tab.panel.getByRole('list', { name, exact: true }).getByRole('listitem');
const total = (within) => within.locator('tfoot');
const fewer = (tab, name) => tab.button(`One fewer of ${name}`).click();
const quantity = (tab, name) => tab.page.getByLabel(`Quantity of ${name}`);
const once = (tab, name) => tab.page.getByLabel(`Next order only: ${name}`);
const change = (tab, text) => tab.card('History').locator('.item', { hasText: text });
const quantities = async (tab, id) => (await tab.storedLines(id)).map((line) => line.quantity);
const nextOrder = async (tab) => JSON.parse(await tab.api('GET', 'subremove/v1/contracts/1003/next-order'));

export async function loweringIsPreviewedExplainedAndUndone(tab) {
  await tab.open('contracts/1003');
  await fewer(tab, 'Kenya');
  await reads(total(tab.panel), 'Total $56.01 $50.56');
  await reads(listed(tab, 'Lines'), 'Kenya 2 → 1');
  await reads(listed(tab, 'Discounts'), 'Box discount 15% off → 10% off');
  await tab.panel.getByLabel('Reason').selectOption('too-much');
  await tab.panel.getByLabel('Note').fill(MARKUP);
  await tab.tick('Descaler');
  await reads(total(tab.panel), 'Total $56.01 $44.56');
  await tab.look('lowering');
  await tab.button('Change 2 lines for good').click();
  await contains(change(tab, 'lowered'), 'tester lowered Kenya from 2 to 1, and removed 1 × Descaler. ' +
    `Recurring total: $56.01 → $44.56 Reason: I have too much · Note: ${MARKUP}`);
  // With 14.50 of one-offs.
  await reads(total(tab.card('Next order')), 'Total $59.06');
  assert.deepEqual(await quantities(tab, 1003), [1, 2, 1, 1]);
  await tab.look('lowered');

  await tab.button('Undo…').click();
  await reads(tab.dialog.getByRole('listitem'), 'Kenya, from 1 to 2', '1 × Descaler', 'Box discount 10% off → 15% off');
  await tab.dialog.getByLabel('Note').fill('A slip');
  await tab.button('Put back').click();
  await reads(total(tab.card('Next order')), 'Total $70.51');
  await contains(change(tab, 'tester put back'), 'Kenya from 1 to 2. Recurring total: $44.56 → $56.01 Note: A slip');
}

export async function stepperStaysWithinTheLine(tab) {
  await tab.open('contracts/1003');
  const field = quantity(tab, 'Kenya');
  for (const [typed, taken] of [['9', '2'], ['-1', '2'], ['0.5', '2'], ['', '2'], ['0', '0']]) {
    await field.fill(typed);
    await field.blur();
    assert.equal(await field.inputValue(), taken);
  }
  assert.ok(await tab.tickBox('Kenya').isChecked());
  await tab.button('Remove 1 line').waitFor();
  await field.press('ArrowUp');
  await reads(listed(tab, 'Lines'), 'Kenya 2 → 1');

  await tab.removeElsewhere(1003, 'Descaler');
  await tab.button('Change 1 line for good').click();
  await contains(tab.panel, 'Nothing was changed The contract changed after the preview.');
  await tab.button('One more of Kenya').click();
  await reads(tab.panel.getByRole('button'));
  assert.deepEqual(await quantities(tab, 1003), [2, 2, 1, 1]);
}

export async function onlyAnAdministratorOverridesARule(tab) {
  await tab.open('contracts/1004', 'key-that-cannot-administer');
  await tab.tick('Grinder plan');
  await contains(tab.panel, 'An administrator can override this rule.');
  await tab.button('Sign out').click();

  await tab.open('contracts/1004');
  await tab.tick('Grinder plan');
  await tab.page.getByLabel(OVERRIDE).check();
  await tab.button('Remove 1 line').waitFor();
  await tab.look('override');
  await tab.tick('Espresso');
  await contains(tab.panel, 'This cannot be removed');
  await tab.tickBox('Espresso').uncheck();
  await eventually(async () => assert.equal(await listed(tab, 'Lines').count(), 1));
  await tab.page.getByLabel(OVERRIDE).check();
  await tab.button('Remove 1 line').click();
  await contains(change(tab, 'removed 1 × Grinder plan'), 'Rules overridden');
}

export async function removalsTakeAReason(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await tab.panel.getByLabel('Reason').selectOption('not-liked');
  await tab.button('Remove 1 line').click();
  await contains(change(tab, 'Decaf.'), 'Recurring total: $69.50 → $61.50 Reason: I did not like it');
  await tab.button('Remove the discount Pair offer').click();
  await tab.dialog.getByLabel('Note').fill('50% & more?');
  await tab.button('Remove', tab.dialog).click();
  await contains(change(tab, 'the discount Pair offer'), 'Note: 50% & more?');
}

export async function skipIsPreviewedShownAndCancelled(tab) {
  const order = tab.card('Next order');
  await tab.open('contracts/1003');
  await once(tab, 'Java').check();
  await once(tab, 'Java').uncheck();
  await contains(tab.panel, 'You see the new total before anything changes.');
  await once(tab, 'Kenya').check();
  await contains(tab.panel, 'For the next order only');
  await reads(total(tab.panel), 'Total $56.01 $42.46');
  await tab.look('skip');
  await tab.button('Change the next order').click();
  await reads(total(order), 'Total $56.96');
  await reads(total(tab.card('Lines')), 'Total $56.01');
  await contains(tab.card('Lines'), 'Not in the next order');
  await contains(change(tab, 'Kenya'), 'tester changed Kenya from 2 to 0, for the next order only. Next order, without one-offs: $56.01 → $42.46');
  assert.equal((await nextOrder(tab)).totals.total, '56.96');
  await tab.look('skipped');

  await tab.tick('Peru');
  await contains(tab.panel, 'This ends a skip The next order no longer leaves out Kenya.');
  await tab.tickBox('Peru').uncheck();
  await tab.button('Cancel the skip of Kenya').click();
  await contains(tab.dialog, 'The next order gets 2 × Kenya, in place of none.');
  await reads(total(tab.dialog), 'Total $42.46 $56.01');
  await tab.look('cancel-skip');
  await tab.button('Cancel the skip', tab.dialog).click();
  await reads(total(order), 'Total $70.51');
  await contains(tab.card('History'), 'cancelled the skip of Kenya.');
}

export async function anEarlierRemovalIsPutBack(tab) {
  await tab.removeElsewhere(1003, 'Descaler');
  await tab.removeElsewhere(1003, 'Java');
  await tab.open('contracts/1003');
  await tab.button('Put back…', change(tab, 'removed 1 × Descaler')).click();
  await reads(tab.dialog.getByRole('listitem'), '1 × Descaler');
  await tab.look('put-back');
  await tab.button('Put back').click();
  await contains(tab.card('Lines'), 'Descaler');
  await tab.button('Put back…').click();
  await tab.button('Put back').click();
  await reads(total(tab.card('Lines')), 'Total $56.01');
  await reads(tab.button('Put back…'));
}

export async function withdrawnProductNeedsAnOverride(tab) {
  const job = async () => JSON.parse(await tab.api('GET', 'subremove/v1/bulk-removals/1'));
  const { sku } = (await tab.storedLines(1001)).find(({ title }) => title === 'Decaf');
  await tab.removeElsewhere(1001, 'Decaf');
  await tab.api('POST', 'subremove/v1/bulk-removals', { skus: [sku] });
  await eventually(async () => assert.equal((await job()).state, 'ready'));
  await tab.api('POST', 'subremove/v1/bulk-removals/1/start');
  await eventually(async () => assert.equal((await job()).state, 'done'));
  await tab.open('contracts/1001');
  await tab.button('Put back…').click();
  await contains(tab.dialog, 'A bulk removal has withdrawn this product since.');
  assert.ok(await tab.button('Put back').isDisabled());
  await tab.dialog.getByLabel(OVERRIDE).click();
  await contains(tab.dialog, 'This brings back a product that was withdrawn');
  await tab.look('withdrawn');
  await tab.button('Put back').click();
  await contains(change(tab, 'put back 1 × Decaf'), 'Rules overridden');
}
