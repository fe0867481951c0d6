// The change itself: a live preview of the marked lines, its confirmation, and the result.
import { getSummary } from '../lib/api.js';
import { fill, focusOn, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ApiError, isUnknownOutcome, newIdempotencyKey, revisionOf, settle } from '../lib/http.js';
import {
  changeFailure, errorNotice, loadingState, notice, readOnlyNotice, retryButton, workingState,
} from '../lib/notices.js';
import { card, option, tickBox } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { whyFields } from '../lib/why.js';
import { RULES } from './advice.js';
import { doubtsIn } from './doubts.js';
import { Draft } from './draft.js';
import { offerPutBack, waysBack } from './put-back.js';
import { changedCount, isUnknown, isUntried, removalReport, removesOnly } from './report.js';

/** @import {Child, Leaf} from '../lib/dom.js' */
/** @import {Mode, Reply} from '../lib/http.js' */
/** @import {ContractFile, Removal, RemovalAnswer} from '../lib/types.js' */

/**
 * A previewed change. Confirming sends exactly this, whatever has happened to the page since.
 * @typedef {object} Proposal
 * @property {ContractFile} before
 * @property {(mode: Mode) => Promise<Reply<RemovalAnswer>>} send
 * @property {import('./report.js').Kind} kind
 * @property {Mode} guards
 * @property {boolean} isBehind the server worked from a newer contract than `before`
 * @property {boolean} [isUnsure] an attempt may have been made without our hearing of it
 */

const OPTIONS = [
  ['atomic', 'All or nothing', 'If one line is refused, none is removed.'],
  ['removeDiscount', 'Drop unused discounts', 'Those that covered only the removed lines.'],
];

export class ChangePanel {
  draft = new Draft();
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
  #why = whyFields();
  element = card('Change', null, h('div', 'stack padded', this.#form, this.#report, this.#why.element, this.#actions));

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
    this.draft.overridesRules &&= file.revision === this.#file.revision;
    this.#file = file;
    this.draft.keep((lineId, quantity) => file.contract.lines.nodes.some((line) => line.id === lineId && quantity < Number(line.quantity)));
  }

  /** @param {...HTMLElement} elements whose controls must wait for a removal's answer */
  lockWhileSending(...elements) {
    this.#locked = [...elements, this.#form, this.#report, this.#why.element, this.#actions];
  }

  /** The page now knows what became of every change. */
  endDoubt() {
    if (this.#showsDoubt) this.preview();
  }

  /** @param {Leaf} [remark] shown above the preview */
  async preview(remark) {
    const turn = ++this.#latestPreview;
    if (this.draft.quantities.size === 0) return this.#show([remark, invitation()]);
    if (!session.features?.atomic && !this.draft.isPlainRemoval && this.draft.quantities.size > 1) {
      return this.#show(notice('info', 'One line at a time', 'At Appstle a quantity is lowered by itself. Put the other lines back as they were for now.'));
    }
    const before = this.#file;
    const send = this.draft.sender(before, Object.fromEntries(OPTIONS.map(([name]) => [name, String(this.#options.has(name))])));
    const kind = this.draft.isPlainRemoval ? 'removal' : this.draft.isOnce ? 'once' : 'edit';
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
      return this.#showRefusal(reply, remark, { before, send, kind, guards, isBehind: false });
    }
    const { removal } = reply.body;
    const guards = { ifMatch: reply.etag, idempotencyKey: newIdempotencyKey() };
    // Still outdated after a reload: a preview reads Shopify, whose webhook may not have come yet.
    const proposal = /** @type {Proposal} */ ({ before, send, kind, guards, isBehind: isOutdated });
    const canConfirm = changedCount(removal) > 0;
    this.#show([isOutdated ? behindNotice() : remark, ...report(proposal, reply.body), this.#override(removal)],
      canConfirm && this.#confirmButton(confirmation(removal, kind), proposal));
    this.#why.element.hidden = !canConfirm;
  }

  /**
   * Offered once a rule has refused, and shown for as long as it is in force.
   * @param {Removal} removal
   */
  #override({ results }) {
    const { draft } = this;
    const isRefused = results.some(({ code }) => RULES.includes(code ?? ''));
    if (!session.features?.lower || !session.features.ownRules || !(isRefused || draft.overridesRules)) return null;
    if (!session.isAdmin) return h('small', '', 'An administrator can override this rule.');
    const change = () => {
      draft.overridesRules = !draft.overridesRules;
      this.preview();
    };
    return option(h('input', { type: 'checkbox', id: 'override', checked: draft.overridesRules, change }),
      'Override the rules for this contract', 'Commitments, box sizes and minimum quantities. The history will say so.');
  }

  /**
   * @param {Child} content
   * @param {Child} [actions]
   */
  #show(content, actions) {
    fill(this.#report, content);
    fill(this.#actions, actions);
    this.#showsDoubt = false;
    this.#form.hidden = this.draft.quantities.size === 0 || !this.draft.isPlainRemoval;
    this.#why.element.hidden = true;
    if (this.draft.quantities.size === 0) this.#why.clear();
    this.element.setAttribute('aria-busy', 'false');
  }

  /** The last preview stays, dimmed, but can no longer be confirmed. */
  #showBusy() {
    this.#showsDoubt = false;
    this.element.setAttribute('aria-busy', 'true');
    if (this.#report.querySelector('.invitation, .notice.good')) {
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
      this.#show([remark, ...removalReport(this.#file, error.removal, proposal.kind), this.#override(error.removal)],
        error.removal.estimate && this.#confirmButton('Ask Appstle anyway', proposal));
      this.#why.element.hidden = !error.removal.estimate;
    } else {
      this.#show([remark, errorNotice(error.isTemporary ? 'No preview' : 'This cannot be done', error)], error.isTemporary && retryButton(() => this.preview()));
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
    // A repeat must be the same request.
    proposal.guards.why ??= this.#why.read();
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
    this.draft.keep((lineId) => results.some((result) => result.lineId === lineId && (isUntried(result) || isUnknown(result))));
    await this.#refresh();
    const left = this.draft.quantities.size;
    const { id } = after.removal;
    // A skip is cancelled where the next order is shown.
    const ways = id && proposal.kind !== 'once' ? waysBack(this.#file, id, true) : [];
    this.#show(report(proposal, after), [
      left > 0 && h('button', { type: 'button', class: 'primary', click: () => this.preview() },
        `Finish with the other ${left > 1 ? `${left} lines` : 'line'}…`),
      id && ways.length > 0 && h('button', { type: 'button', click: () => this.#undo(id, ways) }, 'Undo…'),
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
    const isUnsure = proposal.isUnsure || doubtsIn(this.#file.summary).some(({ lineId }) => this.draft.quantities.has(lineId ?? ''));
    if (error.code === 'REVISION_MISMATCH' && !isUnsure) {
      return this.preview(notice('warn', `Nothing was ${proposal.kind === 'removal' ? 'removed' : 'changed'}`,
        'The contract changed after the preview. Check it again as it is now.'));
    }
    this.#show(changeFailure(error, isUnsure), error.isTemporary ? this.#confirmButton('Try again', proposal)
      : isUnsure && h('button', { type: 'button', click: () => this.preview() }, 'Show it as it is now'));
    this.#showsDoubt = isUnsure;
  }

  /**
   * @param {string} removalId
   * @param {import('./put-back.js').Way[]} ways
   */
  async #undo(removalId, ways) {
    const refresh = async () => {
      await this.#refresh();
      await this.preview();
      return doubtsIn(this.#file.summary).length > 0;
    };
    if (await offerPutBack(removalId, ways, this.#file, refresh)) focusOn(this.#report);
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
function report({ before, kind, isBehind }, answer) {
  return removalReport(before, answer.removal, kind, isBehind ? undefined : answer);
}

/**
 * @param {Removal} removal
 * @param {Proposal['kind']} kind
 */
function confirmation(removal, kind) {
  if (kind === 'once') return 'Change the next order';
  const lines = count(changedCount(removal), 'line');
  return removesOnly(removal) ? `Remove ${lines}` : `Change ${lines} for good`;
}

function behindNotice() {
  return notice('warn', 'The contract is newer than this page', 'The totals below are those of the contract as it is now.');
}

function invitation() {
  if (!session.canWrite) return readOnlyNotice();
  return h('p', 'invitation muted',
    `Tick a line to remove it${session.features?.lower ? ', or lower its quantity' : ''}. You see the new total before anything changes.`);
}

function changedNotice() {
  return notice('info', 'The contract has changed', 'The page now shows it as it is.');
}
