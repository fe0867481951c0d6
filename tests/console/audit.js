// Which of the console's states axe-core checks. All of them take a minute, so a usual run takes each page and kind of dialog once.
import { assertAccessible } from './axe.js';

const USUAL = new Set([
  'sign-in-refused', 'shops', 'sign-in-lapsed', 'loading', 'error', 'contracts', 'preview', 'put-back', 'portal-link',
  'groups', 'group', 'activity', 'deliveries', 'status', 'insights', 'bulk-list', 'bulk-form', 'bulk-confirm', 'bulk-check',
]);

export async function audit(page, name) {
  if (process.env.SUBREMOVE_AUDIT_ALL || USUAL.has(name)) await assertAccessible(page, name);
}
