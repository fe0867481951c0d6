// The portal inside a shop's page, on another origin, under that page's policy and styles.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';

import { isChange, tokenOf } from '../portal-tab.js';
import { contains, eventually, reads } from '../tab.js';

const THEME = `
  html { font-size: 62.5%; }
  body { margin: 1rem; background: #fbf6ee; color: #7a4a21; font: 1.6rem/2 "DejaVu Serif", serif; letter-spacing: .2em; text-align: center; text-transform: uppercase; }
  button, li, dialog { display: none !important; }
  subremove-portal { --subremove-accent: #8a3b12; --subremove-radius: 4px; }`;

const GERMAN = {
  'every.MONTH': { one: 'Jeden Monat', other: 'Alle {count} Monate' },
  change: 'Ändern',
  'reason.away': 'Ich bin verreist',
};

function publish({ url, given }, name, language, portal) {
  const { origin } = new URL(url);
  writeFileSync(`${given.siteFolder}/theme.css`, THEME);
  writeFileSync(`${given.siteFolder}/${name}`, `<!doctype html><html lang="${language}"><meta charset="utf-8"><title>My account</title>
    <meta http-equiv="Content-Security-Policy" content="default-src 'self'; script-src ${origin}; connect-src 'self' ${origin}; require-trusted-types-for 'script'">
    <meta name="viewport" content="width=device-width"><link rel="stylesheet" href="theme.css">
    <main><h1>My account</h1><script type="module" src="${url}portal.js"></script>${portal}</main>`);
  return given.shopUrl + name;
}

export async function inAShopsPage(tab) {
  const { page, given } = tab;
  const signIn = (text) => writeFileSync(`${given.siteFolder}/token`, text);
  const account = publish(tab, 'account.html', 'en', '<subremove-portal token-url="token"></subremove-portal>');
  signIn('<!doctype html><title>Sign in</title>');
  await page.goto(account);
  await reads(tab.message, 'Please sign in');

  signIn(JSON.stringify({ token: tokenOf(given, 6003) }));
  await page.reload();
  await reads(tab.total, '$70.51');
  await page.emulateMedia({ colorScheme: 'dark' });
  const style = (selector, name) => page.locator(selector).first().evaluate((element, property) => globalThis.getComputedStyle(element)[property], name);
  assert.deepEqual([await style('.card', 'backgroundColor'), await style('.row button', 'color'), await style('.row button', 'fontFamily')],
    ['rgb(255, 255, 255)', 'rgb(138, 59, 18)', '"DejaVu Serif", serif']);
  await tab.look('embedded');

  await tab.choose('Kenya', 'Skip next time');
  await contains(tab.figures, 'was $70.51 now $56.96');
  await tab.look('embedded-skip');
  await tab.agree('Skip next time', 'Your next order will come without Kenya (Standard).');
  await tab.choose('Peru', 'Get fewer');
  await tab.agree('Change to 1', 'You now get 1 × Peru (Standard).');
  await tab.choose('Descaler', 'Remove');
  await tab.agree('Remove it', 'We’ve removed Descaler (Standard).');
  await tab.button('Put it back: Descaler (Standard)').click();
  await tab.agree('Put it back', 'We’ve put back Descaler (Standard).');
  assert.deepEqual(await tab.packed(1003), { Kenya: 0, Peru: 1, Java: 1, Ethiopia: 1, Descaler: 1 });

  // Refusals can be read across origins.
  await tab.button('Change: Java (Standard)').click();
  await contains(tab.dialog, 'Skip next time Your box needs at least 3 items.');
  await tab.button('Go back').click();
  await tab.choose('Descaler', 'Skip next time');
  await contains(tab.figures, 'Your usual order stays');
  await tab.removeElsewhere(1003, 'Descaler');
  await tab.confirm.click();
  await contains(tab.notice, 'This subscription has just been updated');

  signIn(`${tokenOf(given, 6001)}\n`);
  await page.reload();
  await tab.choose('Decaf', 'Remove');
  await tab.loseAnswer();
  await tab.agree('Remove it', 'We’ve removed Decaf (Standard).');

  // The token lapses before the shopper confirms, so the site is asked for another.
  const renewed = tokenOf(given, 6001, 7200);
  signIn(renewed);
  await tab.intercept(isChange, (route) =>
    route.continue({ headers: { ...route.request().headers(), authorization: `Bearer ${tokenOf(given, 6001, -60)}` } }));
  await tab.choose('Dark roast', 'Get fewer');
  await tab.agree('Change to 1', 'You now get 1 × Dark roast (Standard).');
  assert.equal(tab.calls.at(-1).headers().authorization, `Bearer ${renewed}`);

  await page.goto(publish(tab, 'konto.html', 'de', `<subremove-portal token="${tokenOf(given, 6008)}">
    <script type="application/json">${JSON.stringify(GERMAN)}</script></subremove-portal>`));
  await contains(page.locator('header'), 'Alle 2 Monate');
  await contains(page.locator('header'), '12. März');
  await contains(page.locator('.addOns'), '14,90 €');
  await tab.button('Ändern: Cantuccini (200 g)').click();
  await eventually(async () => assert.equal(await page.locator('option[value=away]').textContent(), 'Ich bin verreist'));

  await page.locator('subremove-portal').evaluate((portal, token) => portal.setAttribute('token', token), tokenOf(given, 6008, -60));
  await reads(page.locator('dialog, .message h2'), 'This link has expired');
  await tab.button('Email me a new link').click();
  await reads(page.locator('.message p'), 'We can’t email you a new link. Please ask the shop for one.');
}
