// Headless Firefox, driven by WebDriver BiDi.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

const WebSocket = createRequire(new URL('../../build/node/', import.meta.url))('ws');

/** Firefox calls home as it starts. So it looks up no name, and all but loopback goes to a proxy that hangs up. */
const preferences = (proxyPort) => ({
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.newtab.preload': false,
  'dom.ipc.processPrelaunch.enabled': false,
  'fission.autostart': false,
  'intl.accept_languages': 'en-US',
  'ui.prefersReducedMotion': 1,
});

async function addressOf(firefox) {
  let output = '';
  for await (const line of createInterface({ input: firefox.stderr })) {
    const address = line.match(/listening on (ws:\S+)/)?.[1];
    if (address) return `${address}/session`;
    output += `${line}\n`;
  }
  throw new Error(`Firefox did not start:\n${output}`);
}

/** Gives a function that sends a command and waits for its result. */
async function connect(address, onEvent) {
  const socket = new WebSocket(address);
  const waiting = new Map();
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    (waiting.get(message.id) ?? onEvent)(message);
  });
  socket.on('close', () => waiting.forEach((answer) => answer({ message: 'Firefox has gone' })));
  await once(socket, 'open');
  return async (method, params) => {
    const id = waiting.size + 1;
    const answer = await new Promise((resolve) => {
      waiting.set(id, resolve);
      socket.send(JSON.stringify({ id, method, params }), (error) => error && resolve(error));
    });
    assert.equal(answer.type, 'success', `${method}: ${answer.message}`);
    return answer.result;
  };
}

function tabOf(send, context) {
  const act = (source) => send('input.performActions', { context, actions: [{ id: source.type, ...source }] });

  /** Runs a function in the page, with strings as its arguments. */
  async function call(task, ...texts) {
    const { result, exceptionDetails } = await send('script.callFunction', {
      functionDeclaration: String(task), arguments: texts.map((value) => ({ type: 'string', value })),
      target: { context }, awaitPromise: true,
    });
    assert.ok(result, exceptionDetails?.text);
    return result;
  }

  return {
    call,
    visit: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    reload: () => send('browsingContext.reload', { context, wait: 'complete' }),
    /** @param element a node that call() gave */
    click: ({ sharedId }) => act({
      type: 'pointer',
      actions: [{ type: 'pointerMove', x: 0, y: 0, origin: { type: 'element', element: { sharedId } } },
        { type: 'pointerDown', button: 0 }, { type: 'pointerUp', button: 0 }],
    }),
    picture: async () => Buffer.from((await send('browsingContext.captureScreenshot', { context })).data, 'base64'),
  };
}

/** Runs a flow in a new Firefox, whose profile and home are the folder. An error in the page fails it. */
export async function withFirefox(program, folder, flow) {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  writeFileSync(`${folder}/user.js`, Object.entries(preferences(proxy.address().port))
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`).join(''));
  const firefox = spawn(program, ['--headless', '--no-remote', '--profile', folder, '--remote-debugging-port', '0', 'about:blank'], {
    env: { PATH: process.env.PATH, HOME: folder, TMPDIR: folder, TZ: 'UTC', LANG: 'C.UTF-8', MOZ_CRASHREPORTER_DISABLE: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: true,
  });
  const ended = once(firefox, 'close');
  try {
    const errors = [];
    const address = await addressOf(firefox);
    firefox.stderr.resume();
    const send = await connect(address, ({ params }) => params?.level === 'error' && errors.push(params.text));
    await send('session.new', { capabilities: {} });
    await send('session.subscribe', { events: ['log.entryAdded'] });
    const { contexts: [{ context }] } = await send('browsingContext.getTree', {});
    await flow(tabOf(send, context));
    assert.deepEqual(errors, []);
  } finally {
    // The group is Firefox's own, and holds its content processes.
    if (firefox.exitCode === null && firefox.signalCode === null) process.kill(-firefox.pid, 'SIGKILL');
    await ended;
    proxy.close();
  }
}
