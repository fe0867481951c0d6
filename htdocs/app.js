// The console's frame: signing in and out, and which page an address shows.
//
// The console is plain HTML, CSS and ES modules, embedded in the module, so run `make` after an edit.
// It calls only the public API, leaves the rules to the server, and does no arithmetic on money.
// Its Content-Security-Policy allows no inline script or style, and nothing from another host.
//
//   pages/, contract/, bulk/, insights/   The pages. The larger ones have a folder of their own.
//   lib/confirm.js                        The one dialog. A new kind of change gives it a preview, a way to
//                                         send, and a way to refresh the page.
//   lib/reasons.js, lib/events.js,        Plain words for error codes, activity rows and a job's warnings.
//   bulk/warnings.js
//   portal/                               The shoppers' page, which shares no code with the console.
//
// A test is a function in tests/console/flows/, run by `/usr/bin/python3 -m pytest tests/console`. It also fails
// on a page error, a policy violation, or overflow at a width of 320 pixels. SUBREMOVE_SCREENSHOTS=FOLDER
// saves each state in light, dark and phone form, and SUBREMOVE_AUDIT_ALL=1 has axe-core check them all.
// A lapsed sign-in is tested against mod_auth_openidc; other sign-in modules are only imitated.
import { newJobPage } from './bulk/form.js';
import { jobPage } from './bulk/job.js';
import { jobsPage } from './bulk/list.js';
import { contractPage } from './contract/page.js';
import { insightsPage } from './insights/page.js';
import { claimAddress, signOut, watchAccess } from './lib/access.js';
import { canWrite, getFeatures, isAdmin } from './lib/api.js';
import { byId, fill, focusOn, h } from './lib/dom.js';
import { ApiError } from './lib/http.js';
import { clearDoubt, clearToast, emptyState, errorState, loadingState } from './lib/notices.js';
import { currentRoute } from './lib/route.js';
import { session } from './lib/session.js';
import { whoIsSignedIn } from './lib/staff.js';
import { activityPage } from './pages/activity.js';
import { contractsPage } from './pages/contracts.js';
import { deliveriesPage } from './pages/deliveries.js';
import { groupPage } from './pages/group.js';
import { groupsPage } from './pages/groups.js';
import { shopsPage } from './pages/shops.js';
import { signInPage } from './pages/sign-in.js';
import { statusPage } from './pages/status.js';

/** A quick answer replaces the old page without a flash of placeholders in between. */
const LOADING_DELAY_MS = 150;

const main = byId('main');
let latestVisit = 0;

/** @param {import('./lib/route.js').Route} route */
function pageFor({ section, id, query }) {
  if (section === 'bulk-removals' && id === 'new') return newJobPage(query);
  switch (/^\d*$/.test(id) && section) {
    case 'contracts': return id ? contractPage(id) : contractsPage(query);
    case 'groups': return id ? groupPage(id) : groupsPage();
    case 'bulk-removals': return id ? jobPage(id) : jobsPage();
    case 'activity': return activityPage(query);
    case 'insights': return insightsPage(query);
    case 'deliveries': return deliveriesPage(query);
    case 'status': return statusPage();
    default: return emptyState('No such page', 'Choose a section above.', 'h1');
  }
}

async function loadPage() {
  if (!session.isSignedIn) return signInPage(show);
  if (session.staff && session.actsAsStaff && !session.shop) return shopsPage(session.staff);
  try {
    session.canWrite ??= await canWrite(session.key);
    session.isAdmin ??= await isAdmin();
    session.features ??= await getFeatures();
    return await pageFor(currentRoute());
  } catch (error) {
    if (error instanceof ApiError) return errorState(error, show);
    throw error;
  }
}

function drawAccount() {
  const staff = session.actsAsStaff ? session.staff : null;
  byId('read-only').hidden = session.canWrite !== false;
  byId('sign-out').textContent = staff ? 'Use a key' : 'Sign out';
  fill(byId('who'), staff && [
    h('strong', { title: staff.user }, staff.user),
    session.shop && (staff.shops.length > 1
      ? h('a', { href: location.pathname, title: 'Choose another shop' }, session.shop) : h('span', '', session.shop)),
  ]);
}

function drawBar() {
  const here = `#/${currentRoute().section}`;
  byId('bar').hidden = !session.isSignedIn;
  byId('sections').hidden = session.actsAsStaff && !session.shop;
  drawAccount();
  for (const link of document.querySelectorAll('#bar nav a')) {
    link.setAttribute('aria-current', link.getAttribute('href') === here ? 'page' : 'false');
  }
}

async function show() {
  const visit = ++latestVisit;
  const focusedId = main.contains(document.activeElement) && document.activeElement?.id;
  claimAddress();
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
  clearDoubt();
  drawBar();
  main.setAttribute('aria-busy', 'true');
  main.inert = true;
  const timer = setTimeout(() => {
    if (visit !== latestVisit) return;
    main.replaceChildren(h('h1', 'unseen', 'Loading'), loadingState());
    main.inert = false;
  }, LOADING_DELAY_MS);
  const page = await loadPage().finally(() => clearTimeout(timer));
  if (visit !== latestVisit) return;

  drawBar();
  main.replaceChildren(page);
  main.inert = false;
  main.setAttribute('aria-busy', 'false');
  const heading = main.querySelector('h1');
  document.title = `${heading?.textContent} · Subremove`;
  scrollTo(0, 0);
  focusOn((focusedId && document.getElementById(focusedId)) || main.querySelector('#key') || heading);
}

/** @param {KeyboardEvent} event */
function jumpToSearch(event) {
  const search = main.querySelector('input[type=search]');
  const isTyping = document.activeElement?.matches('input:not([type=checkbox]), select, textarea, dialog *');
  if (event.key !== '/' || event.ctrlKey || event.metaKey || !search || isTyping) return;
  event.preventDefault();
  focusOn(search);
}

session.staff = await whoIsSignedIn() ?? null;
if (!session.key && session.staff?.shops.length) session.startAsStaff();
session.onChange = () => {
  clearToast();
  main.replaceChildren();
  show();
};
byId('sign-out').addEventListener('click', signOut);
byId('skip').addEventListener('click', () => focusOn(main.querySelector('h1')));
addEventListener('hashchange', show);
addEventListener('keydown', jumpToSearch);
watchAccess();
show();
