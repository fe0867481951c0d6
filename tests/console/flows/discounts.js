// Removing a discount, and what is said of a delivery price that stays.
import assert from 'node:assert/strict';

import { contains, reads } from '../tab.js';

const firstDiscount = (tab) => tab.card('Discounts').getByRole('button').first();

export async function discountIsPreviewedRemovedAndRestored(tab) {
  await tab.open('contracts/1003');
  await firstDiscount(tab).click();
  await contains(tab.dialog, 'Box discount, 15% off Lost');
  await contains(tab.dialog, 'Kenya $15.30 → $18.00');
  await contains(tab.dialog, 'Total $56.01 $63.95');
  await tab.look('discount');
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.card('Discounts'), 'No discounts.');
  await contains(tab.card('History'), 'removed the discount Box discount, 15% off');
  await tab.button('Put back…', tab.card('History')).first().click();
  await reads(tab.dialog.getByRole('listitem'), 'Box discount, 15% off');
  await tab.button('Put back').click();
  await contains(tab.card('Discounts'), 'Box discount');
  await contains(tab.card('History'), 'put back Box discount');
}

export async function discountStaysIfTheContractChangesAfterItsPreview(tab) {
  await tab.open('contracts/1003');
  await firstDiscount(tab).click();
  await contains(tab.dialog, 'Total $56.01');
  await tab.removeElsewhere(1003, 'Java');
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.dialog, 'It has changed in the meantime.');
  assert.ok(await tab.button('Remove', tab.dialog).isDisabled());
}

export async function agreedShippingIsExplained(tab) {
  const reason = 'Shipping stays at $2.00: it is an agreed price';
  await tab.open('contracts/2002');
  await tab.tick('Item 0');
  await contains(tab.card('Change'), reason);
  await tab.look('agreed-shipping');
  await tab.button('Remove 1 line').click();
  await contains(tab.card('History'), reason);
}
