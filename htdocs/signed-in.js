// httpd serves this page only after a sign-in, for which another tab is waiting: see lib/staff.js.
new BroadcastChannel('subremove-signed-in').postMessage(null);
window.close();
