// Keys, and the states that stand in for a page.
import assert from 'node:assert/strict';

import { contains, hasFocus, reads } from '../tab.js';

export async function keyIsCheckedAndKeptForTheTabOnly(tab) {
  const { page } = tab;
  await page.goto(tab.url);
  await hasFocus(page.getByLabel('API key'));
  await tab.look('sign-in');
  await tab.signIn('not-a-known-key');
  await contains(page.getByRole('alert'), 'The API key is not known to this server.');
  await tab.look('sign-in-refused');
  await tab.signIn('“pasted”');
  await contains(page.getByRole('alert'), 'Check what was pasted.');
  await tab.signIn(` ${tab.key} `);
  await reads(tab.title, 'Contracts');
  await page.reload();
  await reads(tab.title, 'Contracts');
  assert.deepEqual(await page.context().storageState(), { cookies: [], origins: [] });

  const other = await page.context().newPage();
  await other.goto(tab.url);
  await reads(other.locator('h1'), 'Sign in');

  await tab.button('Sign out').click();
  await reads(tab.title, 'Sign in');
  await page.reload();
  await reads(tab.title, 'Sign in');
}

export async function withdrawnKeySignsOut(tab) {
  await tab.open('contracts/1001');
  await tab.page.evaluate(() => sessionStorage.setItem('subremove-key', 'a-key-since-withdrawn'));
  await tab.page.reload();
  await contains(tab.main, 'Signed out The server no longer accepts your key.');
  await tab.signIn(tab.key);
  await reads(tab.title, 'Contract 1001');
}

export async function readOnlyKeyIsOfferedNoChange(tab) {
  await tab.removeElsewhere(1001, 'Decaf');
  await tab.open('contracts/1001', 'key-that-can-only-read');
  await contains(tab.page.locator('#bar'), 'Read-only');
  await contains(tab.panel, 'This key can only look');
  await reads(tab.lineNames, 'Dark roast', 'Café de Colombia');
  await reads(tab.main.locator('button:visible, input:visible'));
  await tab.look('read-only');
  await tab.visit('groups/301', 'Monthly coffee');
  await reads(tab.main.locator('button, input[type=checkbox]'));
  await tab.visit('deliveries', 'This key cannot see this page');
  await contains(tab.main, 'The key reader lacks the admin scope.');
  await tab.look('forbidden');
  for (const path of ['bulk-removals', 'bulk-removals/new', 'bulk-removals/1']) {
    await tab.visit('groups', 'Groups');
    await tab.visit(path, 'This key cannot see this page');
  }
}

export async function bulkRemovalIsOfferedOnlyToAnAdmin(tab) {
  const links = tab.page.getByRole('link', { name: 'Remove from every contract' });
  await tab.open('contracts/1001', 'key-that-cannot-administer');
  await tab.tick('Decaf');
  await reads(links);
  await tab.visit('groups/301', 'Monthly coffee');
  await reads(links);
}

export async function adminOnlyKeyReachesDeliveries(tab) {
  await tab.open('contracts', 'key-that-can-only-administer');
  await contains(tab.main, 'lacks the read scope');
  await tab.link('Deliveries').click();
  await contains(tab.main, 'Nothing is waiting');
  await tab.visit('bulk-removals/new', 'New bulk removal');
  await tab.page.getByRole('searchbox').fill('SKU-600667');
  await contains(tab.card('Products'), 'Products could not be searched.');
  await reads(tab.main.locator('.offers label'), 'SKU SKU-600667 As typed');
}

export async function emptyShopSaysSo(tab) {
  await tab.open('contracts', 'key-of-an-empty-shop');
  await contains(tab.main, 'No contracts yet');
  await tab.look('empty');
  await tab.link('Groups').click();
  await contains(tab.main, 'No groups yet');
  await tab.link('Activity').click();
  await contains(tab.main, 'Nothing has happened yet');
}

export async function unknownAddressesSaySo(tab) {
  await tab.open('contracts/42');
  await reads(tab.title, 'Not found');
  await tab.visit('groups/.', 'No such page');
  await tab.visit('groups/42', 'Not found');
  await tab.visit('elsewhere', 'No such page');
}

export async function slowAndFailedLoadsRecover(tab) {
  const { page } = tab;
  await tab.open('contracts');
  const held = new Promise((resolve) => page.route('**/subscription-groups?*', resolve, { times: 1 }));
  await tab.link('Groups').click();
  await page.getByRole('status', { name: 'Loading' }).waitFor();
  await tab.look('loading');
  await (await held).fulfill({ status: 502, contentType: 'text/html', body: '<h1>Bad Gateway</h1>' });
  await contains(tab.main, 'The answer (HTTP 502) did not come from the API.');
  await tab.look('error');
  await page.route('**/subscription-groups?*', (route) => route.abort(), { times: 1 });
  await tab.button('Try again').click();
  await contains(tab.main, 'The server did not answer.');
  await tab.button('Try again').click();
  await reads(tab.title, 'Groups');
}
