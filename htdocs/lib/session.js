// The API key, kept for this tab only.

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
  endReason: '',
  onChange() {},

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
    Object.assign(this, UNASKED, { key: '', mark: '', endReason: reason });
    withStorage((storage) => [KEY_ITEM, MARK_ITEM].forEach((item) => storage.removeItem(item)));
    this.onChange();
  },

  /** For a page that slept while another in this tab may have signed out or in. */
  catchUp() {
    const now = stored();
    if (now.key === this.key && now.mark === this.mark) return;
    Object.assign(this, UNASKED, now, { endReason: '' });
    this.onChange();
  },
};
