// Addresses of the form #/section/id?query, so that links, reloads and Back all work.
import { withoutEmpty } from './http.js';

/** @typedef {{section: string, id: string, query: Record<string, string | undefined>}} Route */

/** @returns {Route} */
export function currentRoute() {
  const [path, search] = location.hash.split('?');
  const [, section, id = ''] = path.split('/');
  return { section: section || 'contracts', id, query: Object.fromEntries(new URLSearchParams(search)) };
}

/**
 * @param {string} path
 * @param {Route['query']} [query]
 */
export function address(path, query = {}) {
  const search = String(new URLSearchParams(withoutEmpty(query)));
  return `#/${path}${search && `?${search}`}`;
}

/** @param {string} hash the current one loads its page afresh */
export function go(hash) {
  if (hash === location.hash) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = hash;
}
