// Somebody else changes what the page, or an open dialog, shows.
import assert from 'node:assert/strict';

import { contains, reads } from '../tab.js';

const ONE_OFF = 'external/v2/subscription-contract-one-offs-by-contractId-and-billing-attempt-id?contractId=1004&billingAttemptId=504';
const NEWS = 'This has changed since the page was loaded';

const confirmButton = (tab) => tab.button('Remove', tab.dialog);
const products = (tab) => tab.card('Products').locator('.grow');
const importGroup = (tab, id, ...members) => tab.api('POST', 'subremove/v1/import?force=true',
  { groups: [{ id, groupName: 'Supplies', productIds: members.map(([member, title]) => ({ id: member, title })) }] });

async function refusedThenShownAgain(tab) {
  await confirmButton(tab).click();
  await contains(tab.dialog, 'Nothing was changed It has changed in the meantime.');
  assert.ok(await confirmButton(tab).isDisabled());
  await tab.button('Show it as it is now').click();
  await contains(tab.dialog, NEWS);
}

export async function discountDialogAndPageAgree(tab) {
  await tab.open('contracts/1001');
  await tab.removeElsewhere(1001, 'Dark roast');
  await tab.button('Remove the discount Pair offer').click();
  await contains(tab.dialog, NEWS);
  await contains(tab.dialog, 'Total $21.50');
  await reads(tab.main.locator('.sum tfoot'), 'Total $21.50');
  await tab.look('news');

  await tab.visit('contracts/1005', 'Contract 1005');
  await tab.button('Remove the discount Filter multibuy').click();
  await contains(tab.dialog, '12% off');
  await tab.removeElsewhere(1005, 'Basket filters');
  await confirmButton(tab).click();
  await contains(tab.dialog, 'Nothing was changed');
  await tab.look('overtaken');
  await tab.button('Cancel').click();
  await tab.button('Remove the discount Filter multibuy').click();
  await contains(tab.dialog, 'Filter multibuy, 5% off');
}

export async function oneOffGoesOnlyAsShown(tab) {
  await tab.open('contracts/1004');
  await tab.api('DELETE', `${ONE_OFF}&variantId=9002`);
  await tab.button('Remove tin from order 504').click();
  await contains(tab.dialog, 'tin has already left order 504.');
  assert.ok(await confirmButton(tab).isDisabled());
  await tab.button('Cancel').click();
  await reads(tab.button('Remove tin from order 504'));

  await tab.button('Remove scoop from order 504').click();
  await contains(tab.dialog, '1 × scoop');
  await tab.api('PUT', `${ONE_OFF}&variantId=9001&variantHandle=scoop&quantity=5`);
  await refusedThenShownAgain(tab);
  await contains(tab.dialog, '5 × scoop');
  await confirmButton(tab).click();
  await contains(tab.card('History'), 'removed the one-off 5 × scoop');
}

export async function refusedPreviewRefreshesThePage(tab) {
  await tab.open('contracts/1008');
  await tab.removeElsewhere(1008, 'Wiener Melange');
  await tab.removeElsewhere(1008, 'Crème brûlée blend');
  await tab.tick('Cantuccini');
  await contains(tab.panel, 'The contract has changed');
  await contains(tab.panel, 'must keep at least one recurring line');
  await reads(tab.lineNames, 'Cantuccini');
}

export async function groupLosesOnlyWhatWasNamed(tab) {
  await tab.open('groups/301');
  await tab.api('PUT', 'external/v2/subscription-groups/301/remove-products?productIds=11');
  await tab.tick('Summer cold brew');
  await tab.button('Remove 1 ticked item…').click();
  await reads(tab.dialog.getByRole('listitem'), 'Summer cold brew');
  await reads(products(tab), 'House blend', 'Winter spice', 'Summer cold brew');
  await tab.button('Cancel').click();

  await tab.button('Remove them from every group…').click();
  await contains(tab.dialog, 'Monthly coffee loses 1 item: Summer cold brew');
  await importGroup(tab, 302, [14, 'Summer cold brew']);
  await confirmButton(tab).click();
  await tab.button('Show it as it is now').click();
  await contains(tab.dialog, 'Supplies loses 1 item: Summer cold brew');

  await tab.visit('groups/302', 'Supplies');
  await tab.button('Remove everything…').click();
  await reads(tab.dialog.getByRole('listitem'), 'Summer cold brew');
  await importGroup(tab, 302, [14, 'Summer cold brew'], [34, 'Brush']);
  await refusedThenShownAgain(tab);
  await reads(tab.dialog.getByRole('listitem'), 'Summer cold brew', 'Brush');
}

export async function undoOutlastsLaterRows(tab) {
  await tab.removeElsewhere(1004, 'Espresso');
  for (let quantity = 2; quantity < 8; quantity++) await tab.api('PUT', `${ONE_OFF}&variantId=9001&variantHandle=scoop&quantity=${quantity}`);
  await tab.open('contracts/1004');
  await tab.button('Put back…', tab.card('History')).first().click();
  await tab.button('Put back').click();
  await reads(tab.lineNames, 'Grinder plan', 'Kettle plan', 'Espresso');
}
