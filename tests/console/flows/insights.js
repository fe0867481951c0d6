// The Insights page.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { contains, reads } from '../tab.js';

const REPORT = 'subremove/v1/reports/removals';

const chosenDates = async ({ page }) =>
  `from=${await page.locator('#from').inputValue()}&to=${await page.locator('#to').inputValue()}`;

/** The headline, the bars and the table all have the report's units. */
async function assertAddsUp(tab, barCount) {
  const { rows } = JSON.parse(await tab.api('GET', `${REPORT}?by=day&${await chosenDates(tab)}`));
  const units = rows.reduce((sum, row) => sum + row.units, 0);
  await reads(tab.main.locator('.headline strong').first(), units.toLocaleString('en'));
  const cells = await tab.main.locator('.chart-table td:nth-child(2)').allTextContents();
  assert.equal(cells.reduce((sum, cell) => sum + Number(cell), 0), units);
  const top = Number(await tab.main.locator('.chart-scale span').first().textContent());
  const shares = await tab.main.locator('.chart-bars .removed').evaluateAll((bars) =>
    bars.map((bar) => bar.getBoundingClientRect().height / bar.parentElement.getBoundingClientRect().height));
  assert.ok(Math.abs(shares.reduce((sum, share) => sum + share, 0) * top - units) < units / 50);
  assert.ok(barCount.includes(await tab.main.locator('.chart-bars > div').count()));
}

async function choose(tab, name, words) {
  await tab.page.locator('#period').selectOption(name);
  await tab.main.getByRole('img', { name: words }).waitFor();
}

export async function insights(tab) {
  const { page } = tab;
  await tab.open('insights');
  await contains(tab.main, 'Pacific/Kiritimati');
  await assertAddsUp(tab, [30]);
  await tab.look('insights');
  await choose(tab, 'Last 365 days', 'weeks');
  await assertAddsUp(tab, [53]);
  await choose(tab, 'Last 90 days', '90 days');
  await assertAddsUp(tab, [90]);
  await contains(tab.card('Top reasons').locator('li').first(), 'I have too much');
  await tab.look('insights-quarter');

  const [download] = await Promise.all([page.waitForEvent('download'), tab.button('Download CSV by product').click()]);
  assert.equal(await readFile(await download.path(), 'utf8'),
    `\uFEFF${await tab.api('GET', `${REPORT}?by=product&format=csv&${await chosenDates(tab)}`)}`);

  await page.locator('#from').fill('2001-01-01');
  await page.locator('#to').fill('2001-01-31');
  await tab.button('Show').click();
  await contains(tab.main, 'Nothing was removed in this period');

  await tab.api('PUT', `external/v2/subscription-contracts-remove-line-item?contractId=1&lineId=${tab.given.line}`);
  await tab.visit('insights?from=2999-12-31&to=2001-01-01', 'Insights');
  await contains(tab.card('Top products').locator('li').first(), tab.given.markup);
  await contains(tab.card('Top products').locator('li').first(), '−\u2060$450,359,962,737,1');
  await tab.visit('insights?from=2030-02-31&to=x&period=y', 'Insights');
  await tab.main.getByRole('img', { name: '30 days' }).waitFor();
  await page.getByText('Show as a table').click();
  await tab.look('insights-awkward');
}
