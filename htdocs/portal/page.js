// The portal's own page: gives the component the token of a link.
import './portal.js';

function takeToken() {
  const inLink = new URLSearchParams(location.hash.slice(1)).get('token');
  // The history entry's state lasts through a reload, and is not copied or shared with the address.
  if (inLink) history.replaceState({ token: inLink }, '', location.pathname + location.search);
  // An empty token would ask the shopper to sign in, which they cannot do here.
  document.querySelector('subremove-portal')?.setAttribute('token', history.state?.token ?? 'none');
}

addEventListener('popstate', takeToken);
takeToken();
