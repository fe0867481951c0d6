// Ending access: in sleeping pages, in copies of the tab, in its history, and when a key is withdrawn.
import { getFeatures } from './api.js';
import { settle } from './http.js';
import { session } from './session.js';
import { whoIsSignedIn } from './staff.js';

const KEY_CHECK_MS = 60_000;

/** @type {BroadcastChannel | undefined} */
let copies;
let isChecking = false;

/** A duplicated tab has the same key and mark. */
function listenToCopies() {
  copies = new BroadcastChannel('subremove-sign-out');
  copies.addEventListener('message', ({ data }) => session.key && data === session.mark && leave());
}

function leave() {
  history.replaceState(null, '', location.pathname);
  session.end();
}

export function signOut() {
  copies?.postMessage(session.mark);
  leave();
}

/** Any request ends the session if its key is refused. */
async function checkKey() {
  if (!session.key || document.hidden || isChecking) return;
  isChecking = true;
  await settle(getFeatures());
  isChecking = false;
}

/** Someone else may have signed in, in another tab. Never on a timer, which would keep an idle sign-in alive. */
async function checkStaff() {
  const now = session.actsAsStaff && await whoIsSignedIn();
  if (now && now.user !== session.staff?.user) location.reload();
}

/** A page cannot delete the tab's history, so an entry loses its search when it is met after its sign-in. */
export function claimAddress() {
  const isLeftOver = history.state?.mark && history.state.mark !== session.mark;
  history.replaceState({ mark: session.mark }, '', isLeftOver ? location.pathname + location.search + location.hash.split('?')[0] : null);
}

export function watchAccess() {
  listenToCopies();
  addEventListener('pagehide', () => copies?.close());
  addEventListener('pageshow', ({ persisted }) => {
    if (!persisted) return;
    listenToCopies();
    session.catchUp();
    checkKey();
    checkStaff();
  });
  addEventListener('focus', checkKey);
  addEventListener('focus', checkStaff);
  document.addEventListener('visibilitychange', checkKey);
  setInterval(checkKey, KEY_CHECK_MS);
}
