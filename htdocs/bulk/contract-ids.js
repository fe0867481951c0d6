// Narrowing a new job to the contracts of a pasted list or a file. The server reads both.
import { readContractIds } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { reason } from '../lib/reasons.js';

const PASTED = 'The pasted list';

/** @param {string} message */
const refusal = (message) => new ApiError(400, { message });

/**
 * @param {Blob} list
 * @param {string} name
 * @param {string} column empty to go by the usual names
 */
async function idsIn(list, name, column) {
  const bytes = await list.arrayBuffer().catch(() => {
    throw refusal(`${name} has changed or gone since it was chosen. Choose it again.`);
  });
  const reply = await settle(readContractIds(new Blob([bytes], { type: 'text/csv' }), column));
  if (reply instanceof ApiError) throw reply.isTemporary ? reply : refusal(`${name}: ${reason(reply)}`);
  if (reply.body.contractIds.length === 0) throw refusal(`${name} holds no contract id.`);
  return reply.body.contractIds;
}

export function contractIdsField() {
  const pasted = h('textarea', { rows: '3', spellcheck: 'false', 'aria-describedby': 'contract-ids-found' });
  const file = h('input', { type: 'file', accept: '.csv,.tsv,.txt', 'aria-describedby': 'contract-ids-found' });
  const forget = h('button', { type: 'button', class: 'small', hidden: true }, 'Forget the file');
  const found = h('div', { id: 'contract-ids-found', role: 'status' });
  /** The columns that were chosen, where a list has two that could hold the ids. */
  const columns = { pasted: '', file: '' };
  let latestCheck = 0;

  /** Undefined only if nothing at all was given: even a list of blank lines must not mean every contract. */
  async function read() {
    const chosen = file.files?.[0];
    if (!pasted.value && !chosen) return undefined;
    const lists = [
      pasted.value ? await idsIn(new Blob([pasted.value]), PASTED, columns.pasted) : [],
      chosen ? await idsIn(chosen, chosen.name, columns.file) : [],
    ];
    return [...new Set(lists.flat())];
  }

  /** @param {string} message */
  function problem(message) {
    const [, ...names] = /two columns .*: "(.*)" and "(.*)"\./.exec(message) ?? [];
    if (names.length === 0) return h('small', 'problem', message);
    const source = message.startsWith(`${PASTED}:`) ? 'pasted' : 'file';
    /** @param {string} name */
    function choose(name) {
      columns[source] = name;
      (source === 'file' ? file : pasted).focus();
      check();
    }
    return [h('small', 'problem', 'Which column holds the contract ids?'),
      h('div', 'row', names.map((name) => h('button', { type: 'button', class: 'small', click: () => choose(name) }, name)))];
  }

  /** @param {keyof columns} source */
  function changed(source) {
    columns[source] = '';
    check();
  }

  async function check() {
    const turn = ++latestCheck;
    forget.hidden = !file.value;
    const ids = await settle(read());
    if (turn !== latestCheck) return;
    if (ids instanceof ApiError) fill(found, problem(ids.message));
    else fill(found, h('small', '', ids ? `${count(ids.length, 'contract id')} read.` : 'Leave both empty to include every contract.'));
  }

  pasted.addEventListener('change', () => changed('pasted'));
  file.addEventListener('change', () => changed('file'));
  forget.addEventListener('click', () => {
    file.value = '';
    file.focus();
    check();
  });
  check();
  return {
    read,
    element: h('div', 'stack tight',
      h('label', 'field', 'Only these contract ids', pasted),
      h('label', 'field', 'Or those of a CSV file', h('small', '', 'With a column named ID, Subscription ID or contractId.'), file),
      h('div', 'row', h('div', 'grow', found), forget)),
  };
}
