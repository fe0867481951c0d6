// The two endpoints that the module calls, with their faults and the call log.
// A reply is {status, body, headers}, or null for a connection dropped without one.
import { STATUS_CODES } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { compile, execute, refusal } from './execute.js';
import { graphql } from './schema.js';

const BAD_TOKEN = '[API] Invalid API key or access token (unrecognized login or wrong password)';

const COMMIT_FAULTS = {
  lost: { drop: 'after' },
  internalError: { error: 'INTERNAL_SERVER_ERROR' },
};

function begin(world, entry) {
  const call = { ...entry, time: Date.now(), outcome: 'pending', status: null, applied: false };
  world.calls.push(call);
  return call;
}

function outcomeOf({ status, body }) {
  if (status !== 200) return `HTTP_${status}`;
  if (typeof body === 'string') return 'garbled';
  const payloads = Object.values(body.data ?? {});
  const [userError] = payloads.flatMap((payload) => payload?.userErrors ?? []);
  if (userError) return userError.code;
  if (!body.errors) return 'ok';
  return payloads.some(Boolean) ? 'partial' : body.errors[0].extensions?.code ?? 'error';
}

function finish(call, reply) {
  call.outcome = reply ? outcomeOf(reply) : 'dropped';
  call.status = reply?.status ?? null;
  return reply;
}

/** The reply that a fault puts in place of the real one, if it has one. */
function faultReply({ status, retryAfter, html, body, error, message }, call) {
  if (status) {
    const reason = STATUS_CODES[status];
    const page = `<!DOCTYPE html><html><body><h1>${status} ${reason}</h1></body></html>`;
    const headers = retryAfter === undefined ? {} : { 'Retry-After': String(retryAfter) };
    return { status, headers, body: body ?? (html ? page : { errors: message ?? reason }) };
  }
  // THROTTLED needs the query's cost, so it is left to execute().
  if (!error || error === 'THROTTLED') return undefined;
  return { status: 200, body: refusal(error, message ?? error, { requestId: call.requestId }) };
}

async function pause(world, call, seconds, hold) {
  if (seconds) await sleep(seconds * 1000);
  if (!hold) return;
  call.outcome = 'held';
  await new Promise((resume) => world.held.push(resume));
}

/** Calls `run`, unless the fault comes first, and delivers its reply as the fault says. */
async function answer(world, call, queued, run) {
  let fault = queued;
  let reply;
  await pause(world, call, fault.delayBefore, fault.hold === 'before');
  if (fault.drop === 'before') return finish(call, null);
  if (fault.apply || fault.drop === 'after' || !faultReply(fault, call)) {
    const { commits } = world;
    reply = await run();
    call.applied = ['ok', 'partial'].includes(outcomeOf(reply));
    if (world.commits > commits) fault = { ...COMMIT_FAULTS[world.switches.commitReply], ...fault };
  }
  await pause(world, call, fault.delayAfter, fault.hold === 'after');
  return finish(call, fault.drop ? null : faultReply(fault, call) ?? reply);
}

function parseObject(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

const isJson = (headers) => /^application\/json\b/i.test(headers['content-type'] ?? '');

export async function graphqlEndpoint(world, headers, text, requestId) {
  const { query, variables, operationName } = isJson(headers) ? parseObject(text) : {};
  const { document, errors } = typeof query === 'string' ? compile(query) : {};
  const operation = document && graphql.getOperationAST(document, operationName);
  const name = operation?.name?.value ?? null;
  const token = headers['x-shopify-access-token'] ?? null;
  const request = { document, errors, operation, variables: variables ?? {} };
  const call = begin(world, { operation: name, variables: request.variables, token, requestId });

  if (!world.access.accepts(token)) {
    return finish(call, { status: 401, body: { errors: BAD_TOKEN } });
  }
  if (!operation) {
    return finish(call, { status: 400, body: { errors: errors?.length ? errors : 'Bad Request' } });
  }
  world.runEdits(name);
  const fault = world.takeFault(name);
  return answer(world, call, fault, () => {
    const body = execute(world, request, fault);
    call.pointsLeft = Math.floor(world.bucket.level);
    return { status: 200, body };
  });
}

export async function tokenEndpoint(world, headers, text, requestId) {
  const form = isJson(headers) ? parseObject(text) : Object.fromEntries(new URLSearchParams(text));
  const call = begin(world, { operation: 'AccessToken', variables: form, token: null, requestId });
  return answer(world, call, world.takeFault('AccessToken'), () => world.access.grant(form));
}
