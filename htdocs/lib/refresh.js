// Bringing a page up to date in place, so that its ticks and any open dialog stay.
import { fill, h } from './dom.js';
import { ApiError, settle } from './http.js';
import { errorNotice, retryButton } from './notices.js';

/**
 * @template T
 * @param {() => Promise<T>} load
 * @param {(loaded: T) => unknown} draw
 * @param {() => unknown} [retry] in place of another refresh
 * @returns {{refresh: () => Promise<void>, trouble: HTMLElement}} `trouble` says so if a refresh has failed
 */
export function refresher(load, draw, retry) {
  const trouble = h('div');
  let latest = 0;

  async function refresh() {
    const turn = ++latest;
    const loaded = await settle(load());
    if (turn !== latest) return;
    if (loaded instanceof ApiError) {
      return fill(trouble, errorNotice('This page may be out of date', loaded, retryButton(retry ?? refresh)));
    }
    fill(trouble);
    draw(loaded);
  }

  return { refresh, trouble };
}
