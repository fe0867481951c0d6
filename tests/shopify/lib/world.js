// All that a reset forgets.
import { Access } from './access.js';
import { MAX_PAGE } from './paging.js';
import { API_VERSION } from './schema.js';
import { Shop } from './shop.js';

/** What Shopify's schema leaves open. The first value of each is its default. */
export const SWITCHES = {
  orphanedDiscount: ['fail', 'keep', 'drop'],
  futureEditsAt: ['open', 'commit'],
  staleDraft: ['refused', 'accepted'],
  lineIds: ['kept', 'renewed'],
  revisions: ['rising', 'falling'],
  lastLineAt: ['commit', 'remove'],
  unknownId: ['userError', 'topLevel'],
  rejectedDiscount: ['blocks', 'allowed'],
  endedContract: ['editable', 'refused'],
  commitReply: ['normal', 'lost', 'internalError'],
  deliveryOptions: ['normal', 'failure', 'empty', 'withoutCurrent'],
};

/** The leaky bucket of cost points. `level` is what is available. */
class Bucket {
  size = 1000000;
  rate = 100000;
  #level = this.size;
  #since = performance.now();

  get level() {
    const restored = (this.rate * (performance.now() - this.#since)) / 1000;
    return Math.min(this.size, this.#level + restored);
  }

  set level(points) {
    this.#level = points;
    this.#since = performance.now();
  }
}

export class World {
  access = new Access();
  bucket = new Bucket();
  switches = {
    ...Object.fromEntries(Object.entries(SWITCHES).map(([name, values]) => [name, values[0]])),
    deliveryOptionsPending: 0,
    cursorLimit: 25000,
  };
  shop = new Shop(this.switches);
  pageSize = MAX_PAGE;
  servedVersion = API_VERSION;
  deliveryOptions = null;
  commits = 0;
  calls = [];
  faults = [];
  edits = [];
  /** One function for each reply being held, which lets it go. */
  held = [];

  /** Uses up and returns the fault queued for this call, if any. */
  takeFault(operation) {
    const fault = this.faults.find((queued) => [operation, '*'].includes(queued.operation));
    if (!fault || fault.skip-- > 0) return {};
    if (--fault.times === 0) this.faults.splice(this.faults.indexOf(fault), 1);
    return fault;
  }

  /** Makes the outside edits that were waiting for this call. */
  runEdits(operation) {
    for (const edit of this.edits.filter(({ before }) => before === operation)) {
      if (edit.skip-- > 0) continue;
      edit.times -= 1;
      this.shop.edit(edit);
    }
    this.edits = this.edits.filter(({ times }) => times > 0);
  }

  release() {
    const held = this.held.splice(0);
    held.forEach((resume) => resume());
    return held.length;
  }
}
