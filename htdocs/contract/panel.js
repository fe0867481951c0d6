// The removal itself: a live preview of the ticked lines, its confirmation, and the result.
import { getSummary, removeLines } from '../lib/api.js';
import { fill, focusOn, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ApiError, isUnknownOutcome, newIdempotencyKey, revisionOf, settle } from '../lib/http.js';
import {
  changeFailure, errorNotice, loadingState, notice, readOnlyNotice, retryButton, workingState,
} from '../lib/notices.js';
import { card, option, tickBox } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { doubtsIn } from './doubts.js';
import { isUnknown, isUntried, removalReport, removedCount } from './report.js';
import { offerUndo } from './undo.js';

/** @import {Child, Leaf} from '../lib/dom.js' */
/** @import {Mode, Reply} from '../lib/http.js' */
/** @import {ContractFile, RemovalAnswer} from '../lib/types.js' */

/**
 * A previewed removal. Confirming sends exactly this, whatever has happened to the page since.
 * @typedef {object} Proposal
 * @property {ContractFile} before
 * @property {(mode: Mode) => Promise<Reply<RemovalAnswer>>} send
 * @property {Mode} guards
 * @property {boolean} isBehind the server worked from a newer contract than `before`
 * @property {boolean} [isUnsure] an attempt may have been made without our hearing of it
 */

const OPTIONS = [
  ['atomic', 'All or nothing', 'If one line is refused, none is removed.'],
  ['removeDiscount', 'Drop unused discounts', 'Those that covered only the removed lines.'],
];

export class RemovalPanel {
  /** @type {Set<string>} Ids of the ticked lines. */
  selection = new Set();
  #offered = OPTIONS.filter(([name]) => name !== 'atomic' || session.features?.atomic);
  #options = new Set(this.#offered.map(([name]) => name));
  #file;
  #refresh;
  #latestPreview = 0;
  #showsDoubt = false;
  /** @type {HTMLElement[]} */
  #locked = [];
  #report = h('div', { class: 'stack', 'aria-live': 'polite' });
  #actions = h('div', 'stack');
  #form = h('div', 'stack tight options', this.#offered.map(([name, label, hint]) =>
    option(tickBox(this.#options, name, () => this.preview(), {}), label, hint)));
  element = card('Removal', null, h('div', 'stack padded', this.#form, this.#report, this.#actions));

  /**
   * @param {ContractFile} file
   * @param {() => Promise<void>} refresh reloads the page's data, and calls setFile()
   */
  constructor(file, refresh) {
    this.#file = file;
    this.#refresh = refresh;
    this.preview();
  }

  /** @param {ContractFile} file */
  setFile(file) {
    this.#file = file;
    const present = new Set(file.contract.lines.nodes.map(({ id }) => id));
    for (const id of this.selection) if (!present.has(id)) this.selection.delete(id);
  }

  /** @param {...HTMLElement} elements whose controls must wait for a removal's answer */
  lockWhileSending(...elements) {
    this.#locked = [...elements, this.#form, this.#actions];
  }

  /** The page now knows what became of every change. */
  endDoubt() {
    if (this.#showsDoubt) this.preview();
  }

  /** @param {Leaf} [remark] shown above the preview */
  async preview(remark) {
    const turn = ++this.#latestPreview;
    if (this.selection.size === 0) return this.#show([remark, invitation()]);
    const before = this.#file;
    const send = this.#sender();
    this.#showBusy();
    const reply = await settle(send({ dryRun: true }));
    const isOutdated = await isNewer(reply, before);
    if (turn !== this.#latestPreview) return;

    if (isOutdated) {
      await this.#refresh();
      if (turn !== this.#latestPreview) return;
      if (this.#file.revision !== before.revision) return void this.preview(remark || changedNotice());
    }
    if (reply instanceof ApiError) {
      const guards = { ifMatch: `"${before.revision}"`, idempotencyKey: newIdempotencyKey() };
      return this.#showRefusal(reply, remark, { before, send, guards, isBehind: false });
    }
    const { removal } = reply.body;
    const guards = { ifMatch: reply.etag, idempotencyKey: newIdempotencyKey() };
    // Still outdated after a reload: a preview reads Shopify, whose webhook may not have come yet.
    const proposal = { before, send, guards, isBehind: isOutdated };
    this.#show([isOutdated ? behindNotice() : remark, ...report(proposal, reply.body)],
      this.#confirmButton(`Remove ${count(removedCount(removal), 'line')}`, proposal));
  }

  /** @returns {Proposal['send']} */
  #sender() {
    const { id, contract } = this.#file;
    const lineIds = contract.lines.nodes.map((line) => line.id).filter((lineId) => this.selection.has(lineId));
    const options = Object.fromEntries(OPTIONS.map(([name]) => [name, String(this.#options.has(name))]));
    return (mode) => removeLines({ contractId: id, ...options }, lineIds, mode);
  }

  /**
   * @param {Child} content
   * @param {Child} [actions]
   */
  #show(content, actions) {
    fill(this.#report, content);
    fill(this.#actions, actions);
    this.#showsDoubt = false;
    this.#form.hidden = this.selection.size === 0;
    this.element.setAttribute('aria-busy', 'false');
  }

  /** The last preview stays, dimmed, but can no longer be confirmed. */
  #showBusy() {
    this.#showsDoubt = false;
    this.element.setAttribute('aria-busy', 'true');
    if (this.#form.hidden) {
      fill(this.#report, loadingState());
      fill(this.#actions);
    }
    for (const button of this.#actions.querySelectorAll('button')) button.disabled = true;
  }

  /**
   * @param {ApiError} error
   * @param {Leaf} remark
   * @param {Proposal} proposal for where the refusal is only an estimate
   */
  #showRefusal(error, remark, proposal) {
    if (error.removal && !error.isTemporary) {
      this.#show([remark, ...removalReport(this.#file, error.removal)],
        error.removal.estimate && this.#confirmButton('Ask Appstle anyway', proposal));
    } else {
      this.#show([remark, errorNotice('No preview', error)], error.isTemporary && retryButton(() => this.preview()));
    }
  }

  /**
   * @param {string} text
   * @param {Proposal} proposal
   */
  #confirmButton(text, proposal) {
    return h('button', { type: 'button', class: 'primary', click: () => this.#confirm(proposal) }, text);
  }

  /** @param {Proposal} proposal */
  async #confirm(proposal) {
    this.#showBusy();
    const working = workingState();
    this.#actions.before(working);
    for (const element of this.#locked) element.inert = true;
    try {
      await this.#conclude(proposal, await settle(proposal.send(proposal.guards)));
    } finally {
      working.remove();
      for (const element of this.#locked) element.inert = false;
    }
    focusOn(this.#report);
  }

  /**
   * @param {Proposal} proposal
   * @param {Reply<RemovalAnswer> | ApiError} reply
   */
  async #conclude(proposal, reply) {
    if (reply instanceof ApiError) return this.#fail(proposal, reply);
    const after = reply.body;
    const { results } = after.removal;
    this.selection.clear();
    for (const result of results) if (isUntried(result) || isUnknown(result)) this.selection.add(result.lineId ?? '');
    await this.#refresh();
    const left = this.selection.size;
    this.#show(report(proposal, after), [
      left > 0 && h('button', { type: 'button', class: 'primary', click: () => this.preview() },
        `Finish with the other ${left > 1 ? `${left} lines` : 'line'}…`),
      session.features?.undo && h('button', { type: 'button', click: () => this.#undo(after) }, 'Undo…'),
    ]);
    this.#showsDoubt = results.some(isUnknown);
  }

  /**
   * @param {Proposal} proposal
   * @param {ApiError} error
   */
  async #fail(proposal, error) {
    proposal.isUnsure ||= error.isInconclusive;
    if (!error.isTemporary || isUnknownOutcome(error.code)) await this.#refresh();
    // Being turned away now says nothing about an earlier attempt, ours or anyone's.
    const isUnsure = proposal.isUnsure || doubtsIn(this.#file.summary).some(({ lineId }) => this.selection.has(lineId ?? ''));
    if (error.code === 'REVISION_MISMATCH' && !isUnsure) {
      return this.preview(notice('warn', 'Nothing was removed', 'The contract changed after the preview. Check it again as it is now.'));
    }
    this.#show(changeFailure(error, isUnsure), error.isTemporary ? this.#confirmButton('Try again', proposal)
      : isUnsure && h('button', { type: 'button', click: () => this.preview() }, 'Show it as it is now'));
    this.#showsDoubt = isUnsure;
  }

  /** @param {RemovalAnswer} after */
  async #undo(after) {
    const refresh = () => this.#refresh().then(() => this.preview());
    if (await offerUndo(after.removal.id ?? '', this.#file, refresh)) focusOn(this.#report);
  }
}

/**
 * Whether a dry run met a later contract than the page's. A refusal has no ETag, so that takes a request.
 * @param {Reply<RemovalAnswer> | ApiError} reply
 * @param {ContractFile} file
 */
async function isNewer(reply, file) {
  if (reply instanceof ApiError && reply.isTemporary) return false;
  const tagged = reply instanceof ApiError ? await settle(getSummary(file.id)) : reply;
  return !(tagged instanceof ApiError) && revisionOf(tagged) !== file.revision;
}

/**
 * @param {Proposal} proposal
 * @param {RemovalAnswer} answer
 */
function report({ before, isBehind }, answer) {
  return removalReport(before, answer.removal, isBehind ? undefined : answer);
}

function behindNotice() {
  return notice('warn', 'The contract is newer than this page', 'The totals below are those of the contract as it is now.');
}

function invitation() {
  if (!session.canWrite) return readOnlyNotice();
  return h('p', 'invitation muted',
    'Tick lines to see what removing them would do. Nothing changes until you confirm.');
}

function changedNotice() {
  return notice('info', 'The contract has changed', 'The page now shows it as it is.');
}
