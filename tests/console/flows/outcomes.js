// A change is made, not made or unknown. test_outcomes.py gives each flow an upstream that misbehaves.
import assert from 'node:assert/strict';

import { contains, reads } from '../tab.js';

const UNSURE = 'The change may or may not have been made';
const doubts = (tab) => tab.main.locator('> div > [role=status]');
const outcomes = (tab) => tab.panel.getByRole('list', { name: 'Lines', exact: true }).locator('.badge');
const sentence = (tab) => tab.card('State').getByRole('status');

/** The test's stand-in takes this change as the sign to let late ones land. */
const letItLand = (tab) => tab.api('POST', 'external/v2/echo', {});

async function remove(tab, id, ...names) {
  await tab.open(`contracts/${id}`);
  await tab.tick(...names);
  await tab.button(`Remove ${names.length} line${names.length > 1 ? 's' : ''}`).click();
}

export async function lateRemovalStaysInDoubt(tab) {
  await remove(tab, 1001, 'Decaf');
  await contains(tab.panel, UNSURE);
  await tab.button('Try again').click();
  await contains(tab.panel, UNSURE);
  await tab.button('Try again').click({ trial: true });
  await contains(doubts(tab), 'This contract may still change Removing Decaf: sent on');
  await tab.look('in-doubt');

  await tab.page.reload();
  await contains(doubts(tab), 'Removing Decaf: sent on');
  await contains(tab.card('Lines'), 'Decaf May still change');
  await letItLand(tab);
  await reads(doubts(tab), 'The outcome is now known Removing Decaf: this was done.');
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia');
}

export async function whatWasNeverSentIsNotMade(tab) {
  await remove(tab, 1001, 'Decaf');
  await contains(tab.panel, 'Nothing was changed Appstle does not accept this server’s key.');
  await tab.button('Try again').click();
  await contains(tab.panel, 'Removed 1 line');

  await tab.visit('contracts/1004', 'Contract 1004');
  await tab.button('Remove tin from order 504').click();
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.dialog, 'Nothing was changed Appstle is busy');
}

export async function halfABatchIsFinished(tab) {
  await remove(tab, 1001, 'Café de Colombia', 'Decaf');
  await reads(outcomes(tab), 'Removed', 'Not tried');
  await tab.look('half-done');
  await tab.button('Finish with the other line…').click();
  await tab.button('Remove 1 line').click();
  await reads(tab.lineNames, 'Dark roast');
}

export async function dialogStaysInDoubt(tab) {
  await tab.open('groups/301');
  await tab.button('Remove everything…').click();
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.dialog, UNSURE);
  await tab.page.route('**/remove-products?*',
    (route) => route.fulfill({ status: 412, json: { code: 'REVISION_MISMATCH', message: 'If-Match' } }), { times: 1 });
  await tab.button('Try again').click();
  await contains(tab.dialog, `${UNSURE} An earlier attempt got no answer.`);
  await tab.button('Close').click();
  await contains(tab.page.locator('#doubt'), 'may still take effect');
  await tab.look('group-in-doubt');
  await tab.link('Activity').click();
  await reads(tab.page.locator('#doubt .notice'));
}

export async function stoppedJobKeepsItsDoubt(tab) {
  await tab.open('bulk-removals');
  await reads(tab.rows.locator('.badge'), 'Stopped', '1 unknown');
  await tab.visit('bulk-removals/1', 'Bulk removal 1');
  await reads(sentence(tab), 'Stopped, with 1 contract to go. 1 contract may or may not have changed.');
  await contains(tab.card('Result'), '1 Outcome unknown');
  assert.doesNotMatch(await tab.main.innerText(), /left as they are|UNKNOWN/);
  await tab.look('bulk-unknown');
  await letItLand(tab);
  await reads(sentence(tab), 'Stopped, with 1 contract to go.');
  await contains(tab.card('Result'), '1 Lost the product');
}

export async function likelyFailuresAreCounted(tab) {
  await tab.open('bulk-removals/1');
  await contains(tab.card('Preview (an estimate)'), 'Why contracts may fail');
  await tab.button('Start…').click();
  await contains(tab.dialog, 'so up to 2 contracts may change. Appstle will e-mail up to 2 customers.');
  await tab.button('Start', tab.dialog).click();
  await contains(tab.card('Result'), '2 Lost the product');
}

export async function shopifyCommitStaysInDoubt(tab) {
  await remove(tab, 1001, 'Decaf');
  await contains(tab.panel, `${UNSURE} Shopify has not said whether it made the change.`);
  await tab.page.reload();
  await contains(doubts(tab), 'This contract may still change Removing Decaf: sent on');
}

export async function refusalOfASecondCommitSettlesNothing(tab) {
  await tab.open('contracts/1001');
  await tab.button('Remove the discount Pair offer').click();
  await tab.button('Remove', tab.dialog).click();
  await contains(tab.dialog, UNSURE);
  await tab.button('Close').click();
  await contains(doubts(tab), 'This contract may still change Removing Pair offer: sent on');
}
