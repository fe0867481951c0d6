// The API key, kept for this tab only.

const ITEM = 'subremove-key';

/**
 * A browser that blocks site data throws; the key then lasts until the page is reloaded.
 * @param {(storage: Storage) => string | null | void} use
 */
function withStorage(use) {
  try {
    return use(sessionStorage) ?? '';
  } catch {
    return '';
  }
}

export const session = {
  key: withStorage((storage) => storage.getItem(ITEM)),
  /** @type {boolean | null} Null until the server has been asked. */
  canWrite: null,
  /** @type {import('./types.js').Features | null} Likewise. */
  features: null,
  endReason: '',
  onEnd() {},

  /**
   * @param {string} key
   * @param {boolean} canWrite
   */
  start(key, canWrite) {
    Object.assign(this, { key, canWrite, endReason: '' });
    withStorage((storage) => storage.setItem(ITEM, key));
  },

  end(reason = '') {
    Object.assign(this, { key: '', canWrite: null, features: null, endReason: reason });
    withStorage((storage) => storage.removeItem(ITEM));
    this.onEnd();
  },
};
