// Previewing, confirming and undoing the removal of lines.
import assert from 'node:assert/strict';

import { contains, eventually, reads } from '../tab.js';

const isRemoval = (url) => url.pathname.endsWith('remove-line-items') && !url.searchParams.has('dryRun');
const isPreview = (url) => url.pathname.endsWith('remove-line-items') && url.searchParams.has('dryRun');
const listed = (tab, name) => tab.panel.getByRole('list', { name, exact: true }).getByRole('listitem');
const totals = (tab) => tab.panel.locator(':is(tbody, tfoot) tr');

export async function previewConfirmAndUndo(tab) {
  await tab.open('contracts/1003');
  assert.equal(await tab.page.evaluate(() => typeof crypto.randomUUID), 'undefined');
  await tab.tick('Kenya');
  // Four items are left, so 10% off: 15.30 + 7.88 + 8.33, and 6.00 outside the box.
  await reads(totals(tab), 'Subtotal $51.06 $37.51', 'Shipping $4.95 $4.95', 'Total $56.01 $42.46');
  await reads(listed(tab, 'Discounts'), 'Box discount 15% off → 10% off');
  await tab.tick('Java');
  await reads(totals(tab), 'Subtotal $51.06 $32.25', 'Shipping $4.95 $7.95', 'Total $56.01 $40.20');
  await reads(listed(tab, 'Discounts'), 'Box discount, 15% off Lost');
  await reads(listed(tab, 'Repriced lines'), 'Peru $14.45 → $17.00', 'Ethiopia $7.87 → $9.25');
  await tab.look('preview');
  await tab.assertStored(1003, 'Kenya', 'Peru', 'Java', 'Ethiopia', 'Descaler');

  await tab.button('Remove 2 lines').click();
  await reads(listed(tab, 'Lines'), 'Kenya Removed', 'Java Removed');
  await reads(tab.lineNames, 'Peru', 'Ethiopia', 'Descaler');
  await reads(tab.main.locator('.sum tfoot'), 'Total $40.20');
  await tab.assertStored(1003, 'Peru', 'Ethiopia', 'Descaler');
  await tab.look('result');

  await tab.button('Undo…', tab.panel).click();
  await reads(tab.dialog.getByRole('listitem'), '2 × Kenya', '1 × Java', 'Box discount, 15% off');
  await contains(tab.dialog, 'Total $40.20 $56.01');
  await tab.look('undo');
  await tab.button('Put back').click();
  await reads(tab.main.locator('.sum tfoot'), 'Total $56.01');
  await tab.assertStored(1003, 'Kenya', 'Peru', 'Java', 'Ethiopia', 'Descaler');
}

export async function refusalsGiveTheirReason(tab) {
  await tab.open('contracts');
  for (const [id, line, reason] of [
    [1002, 'House blend', 'A subscription must keep at least one recurring line.'],
    [1004, 'Grinder plan', 'is committed until cycle 4, and the subscription is in cycle 3.'],
    [1009, 'Peru', 'would hold 2 items; its minimum is 3.'],
  ]) {
    await tab.visit(`contracts/${id}`, `Contract ${id}`);
    await tab.tick(line);
    await contains(tab.panel, reason);
    await reads(tab.panel.getByRole('button'));
  }
  await tab.look('refused');
  await tab.tick('Kenya');
  await tab.button('Remove 2 lines').click();
  await reads(tab.lineNames, 'Decaf');
}

export async function withoutAtomicEarlierLinesGo(tab) {
  await tab.open('contracts/1003');
  await tab.tick('Kenya', 'Peru', 'Descaler');
  await reads(listed(tab, 'Lines').locator('.badge'), 'Stays', 'Refused', 'Stays');
  await tab.page.getByLabel('All or nothing').uncheck();
  await contains(tab.panel, 'Only 1 of 3 lines can go');
  await tab.look('partial');
  await tab.button('Remove 1 line').click();
  await reads(listed(tab, 'Lines').locator('.badge'), 'Removed', 'Refused', 'Not tried');
  await tab.assertStored(1003, 'Peru', 'Java', 'Ethiopia', 'Descaler');
}

export async function discountCanBeKept(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await reads(listed(tab, 'Discounts'), 'Decaf welcome, 50% off Lost');
  await tab.page.getByLabel('Drop unused discounts').uncheck();
  await reads(listed(tab, 'Discounts'));
  await tab.tick('Café de Colombia');
  await reads(totals(tab), 'Subtotal $69.50 $43.00', 'Shipping $0.00 $4.95', 'Shipping discount $0.00 −$4.95',
    'Total $69.50 $43.00');
  await tab.button('Remove 2 lines').click();
  await contains(tab.card('Discounts'), 'Decaf welcome On no line');
}

export async function changeAfterThePreviewStopsTheRemoval(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await reads(totals(tab).last(), 'Total $69.50 $61.50');
  await tab.removeElsewhere(1001, 'Café de Colombia');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Nothing was removed The contract changed after the preview.');
  await reads(totals(tab).last(), 'Total $51.00 $43.00');
  await tab.assertStored(1001, 'Dark roast', 'Decaf');
  await tab.look('changed');
  await tab.button('Remove 1 line').click();
  await reads(tab.lineNames, 'Dark roast');
}

export async function changeBeforeThePreviewReloadsThePage(tab) {
  await tab.open('contracts/1003');
  await tab.removeElsewhere(1003, 'Descaler');
  await tab.tick('Java');
  await contains(tab.panel, 'The contract has changed');
  await reads(tab.lineNames, 'Kenya', 'Peru', 'Java', 'Ethiopia');
  await tab.removeElsewhere(1003, 'Kenya');
  await tab.tickBox('Kenya').click();
  await reads(tab.lineNames, 'Peru', 'Java', 'Ethiopia');
  await reads(listed(tab, 'Lines'), 'Java Will go');
}

export async function lostAnswerIsReplayed(tab) {
  await tab.open('contracts/1001');
  await tab.loseAnswer(isRemoval);
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'The change may or may not have been made');
  await tab.assertStored(1001, 'Dark roast', 'Café de Colombia');
  await tab.look('unsure');
  // Being turned away now says nothing about the first attempt.
  await tab.page.route(isRemoval,
    (route) => route.fulfill({ status: 429, json: { code: 'RATE_LIMITED', message: 'Too many.' } }), { times: 1 });
  await tab.button('Try again').click();
  await contains(tab.panel, 'The change may or may not have been made An earlier attempt got no answer.');
  await tab.button('Try again').click();
  await reads(listed(tab, 'Lines'), 'Decaf Removed');
}

export async function latePreviewIsIgnored(tab) {
  await tab.open('contracts/1001');
  const held = new Promise((resolve) => tab.page.route(isPreview, resolve, { times: 1 }));
  await tab.tick('Dark roast');
  const route = await held;
  await tab.tick('Decaf');
  await tab.button('Remove 2 lines').waitFor();
  const finished = tab.page.waitForEvent('requestfinished', (request) => request === route.request());
  await route.continue();
  await finished;
  await tab.button('Remove 2 lines').click();
  await reads(tab.lineNames, 'Café de Colombia');
}

export async function oldPreviewCannotBeConfirmed(tab) {
  await tab.open('contracts/1001');
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').waitFor();
  const held = new Promise((resolve) => tab.page.route(isPreview, resolve, { times: 1 }));
  await tab.tick('Dark roast');
  assert.ok(await tab.button('Remove 1 line').isDisabled());
  await (await held).abort();
  await contains(tab.panel, 'No preview');
  await tab.button('Try again').click();
  await tab.button('Remove 2 lines').waitFor();
}

export async function resultSurvivesAFailedReload(tab) {
  await tab.open('contracts/1001');
  await tab.page.route('**/summary?*', (route) => route.abort(), { times: 1 });
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await reads(listed(tab, 'Lines'), 'Decaf Removed');
  await contains(tab.main, 'This page may be out of date');
  await tab.button('Try again').click();
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia');
}

export async function undoThatIsOvertakenBecomesARestore(tab) {
  await tab.open('contracts/1003');
  await tab.tick('Descaler');
  await tab.button('Remove 1 line').click();
  await contains(tab.panel, 'Removed 1 line');
  await tab.removeElsewhere(1003, 'Java');
  await tab.button('Undo…', tab.panel).click();
  await contains(tab.dialog, 'It returns to the contract as that is now.');
  await reads(tab.lineNames, 'Kenya', 'Peru', 'Ethiopia');
  const { restorable } = JSON.parse(await tab.api('GET', 'subremove/v1/contracts/1003/summary'));
  await tab.api('POST', `subremove/v1/removals/${restorable[1]}/restore`);
  await tab.button('Put back').click();
  await contains(tab.dialog, 'Nothing was changed');
  assert.ok(await tab.button('Put back').isDisabled());
  await reads(tab.lineNames, 'Kenya', 'Peru', 'Ethiopia', 'Descaler');
  await tab.look('undo-refused');
}

export async function boxRefusalsShowTheWayOn(tab) {
  await tab.open('contracts/1003');
  await tab.tick('Kenya', 'Peru');
  await contains(tab.panel, 'Without "Kenya" and "Peru" the box "tasting-box" would hold 2 items');
  await contains(tab.panel, 'Tick fewer of its lines, or the whole box.');
  await tab.visit('contracts/1009', 'Contract 1009');
  await tab.tick('Kenya', 'Peru');
  await tab.page.getByLabel('All or nothing').uncheck();
  await contains(tab.panel, 'while “All or nothing” is unticked. Tick it to remove the whole box.');
}

export async function previewIsInViewOnAPhone(tab) {
  await tab.page.setViewportSize({ width: 360, height: 720 });
  await tab.open('contracts/1003');
  await tab.tick('Kenya');
  for (const part of [listed(tab, 'Lines'), tab.tickBox('Kenya')]) {
    await eventually(async () => assert.ok(await part.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(element.ownerDocument.elementFromPoint(x + width / 2, y + height / 2));
    }), `${part} is out of sight`));
  }
  await tab.tick('Descaler');
  await tab.button('Remove 2 lines').click();
  await contains(tab.panel, 'Removed 2 lines');
}

export async function slowRemovalShowsProgress(tab) {
  await tab.open('contracts/1001');
  const held = new Promise((resolve) => tab.page.route(isRemoval, resolve, { times: 1 }));
  await tab.tick('Decaf');
  await tab.button('Remove 1 line').click();
  await tab.panel.getByRole('progressbar').waitFor();
  await tab.look('slow');
  await (await held).continue();
  await contains(tab.panel, 'Removed 1 line');
  await reads(tab.panel.getByRole('progressbar'));
}
