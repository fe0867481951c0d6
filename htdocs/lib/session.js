// Who is using the console: the holder of an API key, which is kept for this tab only, or a member of staff.

const KEY_ITEM = 'subremove-key';
const MARK_ITEM = 'subremove-sign-in';

/**
 * A browser that blocks site data throws; the key then lasts until the page is left.
 * @param {(storage: Storage) => string | null | void} use
 */
function withStorage(use) {
  try {
    return use(sessionStorage) ?? '';
  } catch {
    return '';
  }
}

const stored = () => ({
  key: withStorage((storage) => storage.getItem(KEY_ITEM)),
  /** Tells one sign-in from the next. */
  mark: withStorage((storage) => storage.getItem(MARK_ITEM)),
});

const UNASKED = { canWrite: null, isAdmin: null, features: null };

export const session = {
  ...stored(),
  /** @type {boolean | null} Null until the server has been asked. */
  canWrite: null,
  /** @type {boolean | null} Likewise. */
  isAdmin: null,
  /** @type {import('./types.js').Features | null} Likewise. */
  features: null,
  /** @type {import('./staff.js').Staff | null} Whom httpd has signed in, also while a key is in use. */
  staff: null,
  actsAsStaff: false,
  /** The one that staff work in; empty until they have chosen. */
  shop: '',
  endReason: '',
  onChange() {},

  /** @returns {boolean} */
  get isSignedIn() {
    return Boolean(this.key) || this.actsAsStaff;
  },

  startAsStaff() {
    const shops = this.staff?.shops ?? [];
    const named = new URLSearchParams(location.search).get('shop');
    const chosen = shops.find(({ shop }) => (named ? shop === named : shops.length === 1));
    Object.assign(this, UNASKED, { actsAsStaff: true, shop: chosen?.shop ?? '', endReason: '' },
      chosen && { canWrite: chosen.scopes.includes('write'), isAdmin: chosen.scopes.includes('admin') });
  },

  /**
   * @param {string} key
   * @param {boolean} canWrite
   */
  start(key, canWrite) {
    Object.assign(this, UNASKED, { key, mark: String(Math.random()), canWrite, endReason: '' });
    withStorage((storage) => {
      storage.setItem(KEY_ITEM, key);
      storage.setItem(MARK_ITEM, this.mark);
    });
  },

  end(reason = '') {
    Object.assign(this, UNASKED, { key: '', mark: '', actsAsStaff: false, endReason: reason });
    withStorage((storage) => [KEY_ITEM, MARK_ITEM].forEach((item) => storage.removeItem(item)));
    this.onChange();
  },

  /** For a page that slept while another in this tab may have signed out or in. */
  catchUp() {
    const now = stored();
    if (now.key === this.key && now.mark === this.mark) return;
    Object.assign(this, UNASKED, now, { actsAsStaff: false, endReason: '' });
    this.onChange();
  },
};
