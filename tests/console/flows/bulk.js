// Bulk removals. test_bulk_removals.py adds the first 60 of the demo's subscribers to the shop.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';

import { contains, eventually, hasFocus, MARKUP, reads } from '../tab.js';

const JOBS = 'subremove/v1/bulk-removals';
const LARGEST_ID = '9223372036854775807';

const sentence = (tab) => tab.card('State').getByRole('status');
const actions = (tab) => tab.card('State').getByRole('button');
const figures = (tab, card) => tab.card(card).locator('.tile, .reason');
const rowsHeading = (tab) => tab.card('Contracts').locator('.spread h2');
const offers = (tab) => tab.main.locator('.offers label');
const chosen = (tab) => tab.main.locator('.chosen .grow');
const storedJob = async (tab) => JSON.parse(await tab.api('GET', `${JOBS}/1`));
const hasFinished = (tab) => eventually(async () => assert.match(await sentence(tab).innerText(), /^Finished(, but|\. The last check)/));
const mailIsOut = (tab) => eventually(async () => assert.equal(await tab.api('GET', 'subremove/v1/outbox'), '[]'));

async function resumeByImport(tab, id) {
  const contract = JSON.parse(await tab.api('GET', `external/v2/subscription-contracts/contract-external/${id}`));
  await tab.api('POST', 'subremove/v1/import?force=true', { ...contract, status: 'ACTIVE' });
}

async function confirm(tab, opener, action, ...facts) {
  await tab.button(opener).click();
  for (const fact of facts) await contains(tab.dialog, fact);
  await tab.button(action, tab.dialog).click();
}

async function previewWinterSpice(tab) {
  await tab.open('bulk-removals');
  await tab.link('New bulk removal').click();
  await tab.button('Preview').click();
  await contains(tab.page.getByRole('alert'), 'Choose at least one product.');
  await hasFocus(tab.page.getByRole('searchbox'));
  await tab.page.keyboard.type('spice wint\n');
  await reads(offers(tab), 'Winter spice, every variant Product 13', 'Winter spice, 1 kg WINTER-1000 · Variant 24',
    'Winter spice, 250 g WINTER-250 · Variant 23', 'SKU spice wint As typed');
  await offers(tab).nth(0).click();
  await offers(tab).nth(1).click();
  await tab.button('Drop Winter spice, 1 kg').click();
  await reads(chosen(tab), 'Winter spice, every variant Product 13');
  await tab.page.getByLabel('Pause the contract').check();
  await tab.page.getByLabel('Note in the e-mail').pressSequentially('Back 1/3.');
  await tab.look('bulk-form');
  await tab.button('Preview').click();
  await reads(sentence(tab), 'The preview is ready. Nothing has been changed.');
  assert.deepEqual((await storedJob(tab)).request, {
    variantIds: [], productIds: [13], skus: [], contractIdCount: 0, statuses: ['active', 'paused', 'failed'],
    billingBefore: null, lastLine: 'pause', overrideRules: false, removeDiscount: true, oneOffs: true, groups: false,
    mail: true, note: 'Back 1/3.', reason: null, keepShipping: false, followUpOf: null,
  });
}

async function browseRows(tab) {
  await tab.link('29 To lose the product').click();
  await reads(rowsHeading(tab), '29 contracts · To lose the product');
  await hasFocus(rowsHeading(tab));
  await tab.link('Next').click();
  await contains(tab.card('Contracts'), 'Page 2 of 2');
  assert.equal(await tab.card('Contracts').locator('tbody tr').count(), 4);
  await tab.link('USD').click();
  await reads(rowsHeading(tab), '38 contracts · USD');
  await tab.link('Its box would be too small 3').click();
  await reads(tab.card('Contracts').locator('.row-link'), '3013', '3053', '3033');
  await tab.page.goBack();
  await reads(rowsHeading(tab), '38 contracts · USD');

  const [download] = await Promise.all([tab.page.waitForEvent('download'), tab.button('Download CSV').click()]);
  assert.equal(download.suggestedFilename(), 'bulk-removal-1-usd.csv');
  const csv = await tab.api('GET', `${JOBS}/1/rows?format=csv&currencyCode=USD`);
  assert.match(csv, /Zoë/);
  assert.equal(await readFile(await download.path(), 'utf8'), `\uFEFF${csv}`);
  await tab.link('Show all').click();
  await reads(rowsHeading(tab), '44 contracts');
}

/** The poll that finds the job finished must leave the focus where it is. */
async function runTheRest(tab) {
  await tab.button('Run the rest…').click();
  await contains(tab.dialog, 'It goes through');
  const start = new Promise((resolve) => tab.page.route('**/start?*', resolve, { times: 1 }));
  await tab.button('Start', tab.dialog).click();
  const starting = await start;
  let hold;
  const poll = new Promise((resolve) => { hold = resolve; });
  await tab.page.route('**/bulk-removals/1?*', hold, { times: 1 });
  await starting.continue();
  const held = await poll;
  const figure = tab.page.locator('#actual-REMOVED');
  await figure.focus();
  await held.continue();
  await hasFinished(tab);
  await reads(figure, '29 Lost the product');
  await hasFocus(figure);
}

export async function previewRunAndRestore(tab) {
  await previewWinterSpice(tab);
  await reads(figures(tab, 'Preview'), '29 To lose the product', '7 To be paused', '8 To be skipped',
    'Its box would be too small 3', 'The customer is still committed to it 3', 'It is paused already, and has nothing else 2');
  await reads(actions(tab), 'Start…', 'Try ten…', 'Schedule…');
  await tab.look('bulk-preview');
  await browseRows(tab);

  await tab.button('Start…').click();
  await contains(tab.dialog, '29 contracts will lose it, and 7 will be paused. This will e-mail 33 customers.');
  await tab.look('bulk-confirm');
  await tab.button('Cancel').click();
  assert.equal((await storedJob(tab)).state, 'ready');
  await confirm(tab, 'Try ten…', 'Start', 'This will e-mail up to 10 customers.');
  await contains(sentence(tab), 'Stopped, with');
  const { actual } = (await storedJob(tab)).counts;
  assert.equal(actual.REMOVED + actual.PAUSED, 10);
  await runTheRest(tab);
  await reads(actions(tab), 'Restore…', 'Restore ten…');
  await tab.look('bulk-done');
  await tab.assertStored(3001, 'Dark roast');

  await resumeByImport(tab, 3011);
  await mailIsOut(tab);
  await confirm(tab, 'Restore ten…', 'Restore', 'Up to 10 contracts', 'This will e-mail up to 10 customers.');
  await contains(tab.card('Result'), '10 Restored');
  await confirm(tab, 'Restore the rest…', 'Restore');
  await reads(sentence(tab), 'The restore has finished. Contracts that lost only one-offs stay as they are.');
  await reads(actions(tab), 'Try the others again…');
  await confirm(tab, 'Try the others again…', 'Cancel', 'Up to 1 contract will get back');
  await tab.look('bulk-restored');
  await tab.assertStored(3001, 'Dark roast', 'Winter spice');

  await tab.link('Someone else has changed its status 1').click();
  await reads(tab.card('Contracts').locator('.badge'), 'Not restored');
  await tab.link('3011').click();
  await contains(tab.card('History'), 'ended the pause with an import: it is now active.');
  await tab.visit('contracts/3009', 'Contract 3009');
  await contains(tab.card('History'), 'resumed the contract.');
  await contains(tab.card('History'), 'paused the contract, in place of removing 2 × Winter spice.');
  await tab.visit('activity?event=BULK_REMOVAL_STARTED', 'Activity');
  await reads(tab.rows.locator('td:nth-child(-n+2)'), 'Bulk removal started Bulk removal 1', 'The shop',
    'Bulk removal started: a trial of 10 contracts Bulk removal 1', 'The shop');
  await mailIsOut(tab);
  await tab.visit('deliveries?status=delivered&page=2', 'Deliveries');
  await contains(tab.rows, 'E-mail: Subscription paused');
  await contains(tab.rows, 'E-mail: Subscription resumed');
}

export async function formKeepsIdsAndText(tab) {
  const { page } = tab;
  const pasted = page.getByLabel('Only these contract ids');
  const file = page.getByLabel('Or those of a CSV file');
  const refused = async (why) => {
    await tab.button('Preview').click();
    await contains(page.getByRole('alert'), why);
  };
  const listRefused = async (why) => {
    await pasted.blur();
    await contains(tab.card('Contracts').getByRole('status'), why);
    await refused(why);
  };
  await tab.open('groups/301');
  await tab.link('Remove from every contract: Winter spice').click();
  await reads(chosen(tab), 'Winter spice Product 13');
  await tab.visit(`contracts/${LARGEST_ID}`, `Contract ${LARGEST_ID}`);
  await tab.link(`Remove from every contract: ${MARKUP}`).click();
  await reads(chosen(tab), `${MARKUP} Variant 9007199254740993`);
  await page.getByRole('searchbox').fill('23');
  await tab.tick('Variant 23');

  await pasted.fill('\n\n');
  await listRefused('The pasted list');
  await pasted.fill('3001\n1.23457E+11');
  await listRefused('1.23457E+11');
  await pasted.fill('');
  await file.setInputFiles({ name: 'empty.csv', mimeType: 'text/csv', buffer: Buffer.alloc(0) });
  await listRefused('empty.csv');
  await tab.look('bulk-form-refused');
  assert.equal(await tab.api('GET', JOBS), '[]');

  const sheet = Buffer.from(`\uFEFFName\tID\r\nZoë\t${LARGEST_ID}\r\n`, 'utf16le');
  await file.setInputFiles({ name: 'export.csv', mimeType: 'text/csv', buffer: sheet });
  await contains(tab.card('Contracts'), '1 contract id read.');
  await pasted.fill('3001');
  await page.getByLabel('Note in the e-mail').fill(MARKUP);
  await contains(tab.card('Contracts'), '2 contract ids read.');
  await tab.loseAnswer((url) => url.pathname.endsWith('/bulk-removals'));
  await refused('The server did not answer.');
  await tab.button('Preview').click();
  await reads(tab.title, 'Bulk removal 1');
  await reads(actions(tab), 'Start…', 'Schedule…');
  await reads(tab.card('Contracts').locator('.row-link'), LARGEST_ID, '3001');
  await contains(tab.card('Contracts'), `${MARKUP} c${LARGEST_ID}@example.com 1 × ${MARKUP}`);
  await contains(tab.card('Request'), `Note in the e-mail ${MARKUP}`);
  await reads(tab.card('Preview').locator('tbody tr'), 'USD $900,719,925,474,202.723 $91.913 -$900,719,925,474,110.81');
  await reads(tab.link('Copy and change'));
  await tab.look('bulk-awkward');
  await tab.visit('bulk-removals', 'Bulk removals');
  await reads(tab.rows.locator('.badge'), 'Ready');
  await contains(tab.rows, MARKUP);
  await tab.look('bulk-list');
}

/** Counted in the page, where a poll is known the moment that its timer fires. */
async function pollsInAMinute({ page }) {
  const polls = await page.evaluateHandle(() => {
    const { fetch } = globalThis;
    const addresses = [];
    globalThis.fetch = (address, init) => {
      if (address.includes('/bulk-removals/1?')) addresses.push(address);
      return fetch(address, init);
    };
    return addresses;
  });
  await page.clock.fastForward(60_000);
  return polls.evaluate((addresses) => addresses.length);
}

export async function followStopAndSchedule(tab) {
  const { page } = tab;
  await page.clock.install();
  await tab.open('bulk-removals/2');
  await contains(tab.card('State'), '0 of 44 contracts · about 4 hours left');
  await tab.visit('bulk-removals/3', 'Bulk removal 3');
  await reads(tab.main.locator('.notice'), 'Waiting, and will go on by itself The server’s database is busy or cannot be reached. Try again shortly. Details',
    'Warning For 13 contracts, shipping rises. To prevent that, make a new preview with “Keep shipping as it is”.');
  await tab.visit('bulk-removals/1', 'Bulk removal 1');
  assert.equal(await pollsInAMinute(tab), 0);

  await page.getByLabel('Start later').fill('2001-01-01T09:00');
  await tab.button('Schedule…').click();
  await reads(tab.dialog);
  await page.getByLabel('Start later').fill('2099-01-01T09:00');
  await confirm(tab, 'Schedule…', 'Schedule', 'It starts on Jan 1, 2099, 9:00 AM.', 'No e-mail is expected.');
  await reads(sentence(tab), 'Scheduled for Jan 1, 2099, 9:00 AM.');
  await tab.button('Cancel the schedule').click();
  await contains(sentence(tab), 'Stopped');

  await confirm(tab, 'Run the rest…', 'Start');
  await reads(actions(tab), 'Stop');
  const { done, total } = (await storedJob(tab)).progress;
  assert.deepEqual(await page.getByRole('progressbar').evaluate((bar) => [bar.value, bar.max]), [done, total]);
  await tab.look('bulk-running');
  await page.route('**/bulk-removals/1?*', (route) => route.abort());
  await contains(page.getByRole('alert'), 'This page may be out of date');
  await page.unrouteAll();
  await page.clock.fastForward(2000);
  await reads(page.getByRole('alert'));

  await tab.link('Copy and change').click();
  await reads(chosen(tab), 'Product 13');
  assert.equal(await pollsInAMinute(tab), 0);
  await page.goBack();
  await tab.button('Stop').click();
  await contains(sentence(tab), 'Stopped');
  await hasFocus(sentence(tab));
  assert.equal((await storedJob(tab)).state, 'stopped');
  await tab.link('Activity').click();
  await contains(tab.rows, 'Bulk removal stopped Bulk removal 1');
  await contains(tab.rows, 'Bulk removal started: scheduled for Jan 1, 2099, 9:00 AM');
}

export async function estimateAtAppstle(tab) {
  await tab.open('bulk-removals/new');
  await contains(tab.main, 'The preview is an estimate');
  await reads(tab.card('Options').locator('[name=overrideRules], [name=mail], [name=note]'));
  await tab.page.getByRole('searchbox').fill('gid://shopify/ProductVariant/42000000600667');
  await reads(offers(tab), 'Variant 42000000600667 As typed');
  await offers(tab).click();
  await tab.button('Preview').click();
  await contains(tab.card('Preview (an estimate)'), '1 To lose the product');
  await confirm(tab, 'Start…', 'Start', 'Appstle will e-mail 1 customer.', 'This cannot be undone.');
  await hasFinished(tab);
  await contains(tab.card('Result'), '1 Lost the product');
  await reads(actions(tab));
}

export async function failedRowsAreShownAndTriedAgain(tab) {
  await tab.open('bulk-removals/1');
  await reads(sentence(tab), 'Finished, but the product is still in 1 contract. 1 contract failed.');
  await contains(tab.main, '1 of the 3 contracts on the list cannot be found, or has nothing that matches: 3.');
  await tab.look('bulk-failed');
  await tab.card('Result').getByRole('link', { name: '1 Failed' }).click();
  await reads(tab.card('Contracts').locator('.row-link'), '2');
  await contains(tab.card('Contracts'), 'Something went wrong on the server.');
  await confirm(tab, 'Try the failed ones again…', 'Start');
  await hasFinished(tab);
  await contains(tab.card('Result'), '2 Lost the product');
}

export async function runAndRestoreInShopify(tab) {
  await tab.open('bulk-removals/new');
  await tab.page.getByRole('searchbox').fill('gid://shopify/ProductVariant/7001');
  await offers(tab).filter({ hasText: 'As typed' }).click();
  await tab.button('Preview').click();
  await contains(tab.card('Preview'), '2 To lose the product');
  await confirm(tab, 'Start…', 'Start');
  await hasFinished(tab);
  await tab.assertStored(1, 'kept1');
  await confirm(tab, 'Restore…', 'Restore');
  await reads(sentence(tab), 'The restore has finished.');
}

export async function columnIsAskedForAndNothingIsRestored(tab) {
  await tab.open('bulk-removals/new?productIds=13');
  await tab.page.getByLabel('Or those of a CSV file').setInputFiles(
    { name: 'export.csv', mimeType: 'text/csv', buffer: Buffer.from('ID,Subscription ID\n1,3001\n1,3014\n') });
  await contains(tab.card('Contracts'), 'Which column holds the contract ids?');
  await tab.look('which-column');
  await tab.button('Subscription ID').click();
  await contains(tab.card('Contracts'), '2 contract ids read.');
  await tab.button('Preview').click();
  await tab.page.getByLabel('Start later').fill('2099-01-01T09:00');
  await confirm(tab, 'Schedule…', 'Schedule', 'It starts on');
  await tab.button('Cancel the schedule').click();
  await reads(actions(tab), 'Start…', 'Schedule…');
}

export async function recallIsCheckedAndFollowedUp(tab) {
  const { page } = tab;
  const check = tab.card('Who can still receive it');
  const reasons = check.locator('.reason');
  await tab.open('bulk-removals/new?variantIds=23');
  await page.getByLabel('Take it out of every group too').check();
  await page.getByLabel('Any other').check();
  await page.getByLabel('Keep shipping as it is').check();
  await page.getByLabel('Reason').selectOption('unavailable');
  await tab.button('Preview').click();
  await contains(tab.card('Request'), 'Active, Paused, Failed, Any other');
  await confirm(tab, 'Start…', 'Start', 'The ticked variants leave every group that names them');
  await reads(sentence(tab), 'Finished, but the product is still in 11 contracts and 2 groups.');
  const { check: found, request } = await storedJob(tab);
  assert.deepEqual([request.keepShipping, request.reason], [true, 'unavailable']);
  await contains(check, `Still in ${found.contracts} contracts`);
  await reads(reasons.locator('strong'), ...Object.values(found.reasons).sort((one, other) => other - one).map(String));
  assert.doesNotMatch(await tab.main.innerText(), /[A-Z]{3}_[A-Z]|keepShipping|productIds|contractIds/);
  await tab.look('bulk-check');

  await check.getByRole('link', { name: 'Next' }).click();
  await contains(check, 'Page 2 of');
  await contains(tab.card('Contracts'), 'Page 1 of');
  await reasons.filter({ hasText: 'The group holds the whole product' }).click();
  await contains(check.locator('tbody'), 'Group 301 Monthly coffee Winter spice');
  const [download] = await Promise.all([page.waitForEvent('download'), tab.button('Download this list').click()]);
  assert.equal(await readFile(await download.path(), 'utf8'),
    `\uFEFF${await tab.api('GET', `${JOBS}/1/remaining?format=csv&reason=WHOLE_PRODUCT`)}`);
  await tab.api('PUT', 'external/v2/subscription-groups/301/remove-products?productIds=13');
  await tab.link('Show every reason').click();
  await tab.button('Look again').click();
  await reads(sentence(tab), 'Finished, but the product is still in 11 contracts and 1 group.');

  await tab.link('Follow up…').click();
  await reads(tab.title, 'Follow up');
  await page.getByLabel('Override commitments and box sizes').check();
  await page.getByLabel('Pause the contract').check();
  await tab.look('bulk-follow-up');
  await tab.button('Preview').click();
  await contains(tab.card('Request'), 'Follows up Bulk removal 1');
  await contains(tab.card('Preview'), `${found.contracts} contracts found`);
  await confirm(tab, 'Start…', 'Start');
  await hasFinished(tab);
  await eventually(async () => assert.deepEqual((await reasons.allInnerTexts()).map((text) => text.split('\n')[0]).sort(),
    ['It was paused already', 'The group holds the whole product, not only these variants', 'The job paused it']));
  await tab.visit('contracts/3001', 'Contract 3001');
  await contains(tab.card('History'), 'Reason: It is not available');
}

export async function failedMailLeadsToItsCustomers(tab) {
  await tab.open('bulk-removals/1');
  await reads(sentence(tab), 'Finished. The last check did not find the product anywhere.');
  await contains(tab.main, '1 e-mail could not be delivered');
  await tab.look('bulk-clean');
  await tab.link('See who has not been told').click();
  await reads(rowsHeading(tab), '1 contract · Their e-mail was not delivered');
  await reads(tab.card('Contracts').locator('.row-link'), '2');
}

export async function refusedGroupsAreTriedAgain(tab) {
  await tab.open('bulk-removals/1');
  await contains(tab.card('Who can still receive it'), 'The group could not be changed');
  assert.doesNotMatch(await tab.main.innerText(), /UserGeneratedError|Not today/);
  await tab.look('bulk-groups-refused');
  await confirm(tab, 'Try the groups again…', 'Start', 'No contract changes', 'The product leaves every group');
  await reads(sentence(tab), 'Finished. The last check did not find the product, but it could not look everywhere.');
}
