// The main flow in Firefox. Arguments: the program, a folder for its profile, and a shopper's link.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';

import { withFirefox } from '../firefox.js';
import { SCREENSHOTS, eventually } from '../tab.js';

const [program, folder, link] = process.argv.slice(2);

/** Runs in the page: the first element of the component that has that text, brought into view. */
function find(selector, text) {
  const elements = [...globalThis.document.querySelector('subremove-portal').shadowRoot.querySelectorAll(selector)];
  const texts = elements.map((element) => element.ariaLabel ?? element.textContent);
  const found = elements[texts.findIndex((each) => each.includes(text))];
  if (!found) throw new Error(`no ${selector} has "${text}": ${texts}`);
  found.scrollIntoView({ block: 'center' });
  return found;
}

await withFirefox(program, folder, async (tab) => {
  const see = (selector, text) => eventually(() => tab.call(find, selector, text));
  const click = async (selector, text) => tab.click(await see(selector, text));

  async function change(opener, choice, figures, news) {
    await click('button', opener);
    if (choice) await click('.choice > label', choice);
    await see('.figure', figures);
    if (SCREENSHOTS) writeFileSync(`${SCREENSHOTS}/portal-firefox-${choice ?? 'Put back'}.png`, await tab.picture());
    await click('dialog .primary', '');
    await see('.notice', news);
    // :focus does not match while the address bar has the window's focus.
    const focused = await tab.call(() => globalThis.document.activeElement.shadowRoot.activeElement.textContent);
    assert.ok(focused.value.includes(news), focused.value);
  }

  await tab.visit(link);
  await see('.total', '$70.51');
  assert.equal((await tab.call(() => globalThis.location.hash)).value, '');
  await tab.reload();
  await change('Change: Kenya', 'Get fewer', 'was $56.01 now $50.56', 'You now get 1 × Kenya');
  await change('Change: Descaler', 'Remove', 'was $50.56 now $44.56', 'We’ve removed Descaler');
  await change('Put it back: Descaler', null, 'was $44.56 now $50.56', 'We’ve put back Descaler');
  await change('Change: Kenya', 'Skip next time', 'was $65.06 now $56.96', 'will come without Kenya');
  await see('.total', '$56.96');
});
