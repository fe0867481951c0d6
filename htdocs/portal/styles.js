// The component's styles. Sizes are in em, since shops' themes often change the root's font size.

/**
 * The shop's variable, or else a colour that follows the page's color-scheme.
 * @param {(light: string, dark: string) => string} pick
 */
const colours = (pick) => `
  --accent: var(--subremove-accent, ${pick('#0f6b62', '#6fd6c5')});
  --on-accent: var(--subremove-accent-text, ${pick('#fff', '#0b1f1c')});
  --paper: var(--subremove-background, ${pick('#fff', '#1b211f')});
  --ink: var(--subremove-text, ${pick('#1c2321', '#ecefed')});
  --warm: ${pick('#fdf1d8', '#3d3117')};
  --on-warm: ${pick('#654200', '#f7dc9f')};`;

export const STYLES = `
:host { display: block; }
:host([hidden]), [hidden] { display: none !important; }
.portal {
  ${colours((light) => light)}
  --muted: color-mix(in srgb, var(--ink) 72%, var(--paper));
  --edge: color-mix(in srgb, var(--ink) 50%, var(--paper));
  --rule: color-mix(in srgb, var(--ink) 12%, var(--paper));
  --wash: color-mix(in srgb, var(--ink) 4.5%, var(--paper));
  --tint: color-mix(in srgb, var(--accent) 9%, var(--paper));
  --radius: var(--subremove-radius, 1em);
  --small-radius: calc(var(--radius) * .65);
  --pad: clamp(.875em, 4vw, 1.5em);
  color: var(--ink); font-size: max(1em, 16px); font-weight: 400; font-style: normal; line-height: 1.4;
  letter-spacing: normal; text-align: start; text-transform: none; text-indent: 0; white-space: normal; overflow-wrap: anywhere;
}
@supports (color: light-dark(red, red)) { .portal { ${colours((light, dark) => `light-dark(${light}, ${dark})`)} } }

* { box-sizing: border-box; }
h2, h3, p, ul, dl, dd, fieldset { margin: 0; padding: 0; border: 0; min-width: 0; }
ul { list-style: none; }
h2 { font-size: 1.1875em; line-height: 1.25; font-weight: 700; }
strong { font-weight: 600; }
small { display: block; color: var(--muted); font-size: .875em; font-weight: 400; }
h2 small { margin-top: .2em; font-size: .74em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
[tabindex="-1"]:focus { outline: 0; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
.fine { margin-top: .75em; color: var(--muted); font-size: .8125em; }
.fine:empty, .quantity:empty, .details:empty, .actions:empty { display: none; }
.price, .amount, .totals, .count, dd { font-variant-numeric: tabular-nums; }
.tag { padding: .1em .6em; border-radius: var(--radius); background: var(--wash); color: var(--muted); font-size: .8125em; font-weight: 600; }
.notable, .alert, .notice { background: var(--warm); color: var(--on-warm); }

button, input, select { margin: 0; color: inherit; font: inherit; accent-color: var(--accent); }
button {
  min-height: 2.75em; padding: .4em 1.1em; border: 1px solid var(--rule); border-radius: var(--small-radius);
  background: var(--paper); color: var(--ink); font-weight: 600; line-height: 1.2; cursor: pointer; touch-action: manipulation;
}
.primary { border-color: transparent; background: var(--accent); color: var(--on-accent); }
button[aria-disabled=true] { background: var(--rule); color: var(--muted); cursor: default; }

.cards { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1.25em; container-type: inline-size; }
.card { overflow: clip; border: 1px solid var(--rule); border-radius: var(--radius); background: var(--paper); box-shadow: 0 1px 2px #0000000a, 0 8px 24px -12px #0000001a; }
header { padding: var(--pad) var(--pad) .5em; }
h2 .tag { display: inline-block; margin-inline-start: .3em; padding-block: .2em; font-size: .68em; vertical-align: .2em; }
.next { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0 .75em; margin-top: 1em; padding: .8em; border-radius: var(--small-radius); background: var(--tint); font-weight: 600; }
.amount { font-size: 1.5em; font-weight: 700; letter-spacing: -.02em; }
.about { margin-top: .75em; color: var(--muted); }

.rows { padding: 0 var(--pad); }
.row { display: grid; grid-template: auto 1fr / auto minmax(0, 1fr) auto; column-gap: .75em; align-items: start; padding: .8em 0; }
.row + .row { border-top: 1px solid var(--rule); }
.count { grid-row: 1 / 3; min-width: 2.6em; padding: 0 .3em; border: 1px solid transparent; border-radius: var(--small-radius); background: var(--wash); font-size: .9375em; font-weight: 600; line-height: 2.6; text-align: center; }
.what { grid-row: 1 / 3; display: grid; align-content: center; justify-items: start; min-height: 2.6em; }
.what strong { unicode-bidi: isolate; }
.details { display: flex; flex-wrap: wrap; align-items: center; gap: .15em .5em; color: var(--muted); font-size: .875em; }
.details .tag { font-size: .93em; }
.price { max-width: 8em; text-align: end; }
.actions { grid-column: 3; display: grid; justify-items: end; }
.actions button { position: relative; min-height: 1.75em; padding: 0; border: 0; background: none; color: var(--accent); font-size: .9375em; }
.actions button + button { min-height: 2.25em; }
.actions button:only-child::after { content: ""; position: absolute; inset: -.9em -.75em -.5em -1.5em; }
.price:empty { display: none; }
.price:empty + .actions { grid-row: 1 / 3; align-self: center; }
.out .count { border: 1px dashed var(--edge); background: none; }
.out .count, .out strong { color: var(--muted); }
@container (min-width: 30em) {
  .row { grid-template: auto / auto minmax(0, 1fr) auto auto; align-items: center; }
  .count, .what, .price:empty + .actions { grid-row: 1; }
  .actions { grid-column: 4; display: flex; gap: .5em; }
  .actions button, .actions button + button { min-width: 6.5em; min-height: 2.5em; padding: 0 .9em; border: 1px solid var(--rule); font-size: .875em; }
  .price { margin-inline-end: .25em; }
}
@media (hover: hover) {
  button:not(.primary, .good *, [aria-disabled=true]):hover { background: var(--wash); }
  .primary:not([aria-disabled=true]):hover { filter: brightness(1.1); }
}

.sums { margin: 0 var(--pad); padding: .9em 0 var(--pad); border-top: 1px solid var(--rule); }
dl div { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 1em; padding: .15em 0; color: var(--muted); font-size: .9375em; }
dl .total { color: var(--ink); font-size: 1.0625em; font-weight: 700; }
dl .usualOrder { margin-top: .4em; }
.remark { width: 100%; color: var(--accent); font-size: .875em; }
.taken { padding-bottom: .3em; border-top: 1px solid var(--rule); background: var(--wash); }
.taken h3 { margin: 1em var(--pad) 0; font-size: 1em; font-weight: 600; }

.notice, .alert { padding: .7em .9em; border-radius: var(--small-radius); }
.notice { display: grid; justify-items: start; gap: .6em; scroll-margin: 12em; }
.card .notice { margin: .25em var(--pad); }
.good { display: flex; align-items: center; background: var(--accent); color: var(--on-accent); font-weight: 600; }
.good p { flex: 1; }
.good button { margin: -.5em -.6em -.5em 0; padding: 0 .6em; border: 0; background: none; color: inherit; outline-color: currentColor; outline-offset: -2px; text-decoration: underline; }
.good::before { content: ""; flex: none; width: .45em; height: .85em; margin: -.2em .25em 0; border: solid; border-width: 0 2px 2px 0; rotate: 45deg; }
.message { padding: 2.5em var(--pad); text-align: center; }
.message p { max-width: 26em; margin: .5em auto 0; color: var(--muted); }
.message button { margin-top: 1.25em; }
.loading { padding: var(--pad); }
.loading i { display: block; height: 3.5em; margin-top: 1em; border-radius: var(--small-radius); background: var(--wash); }
.loading i:first-of-type { width: 55%; height: 2.5em; margin: 0; }

dialog {
  width: 100%; max-width: none; max-height: calc(100dvh - 1em); margin: auto 0 0; padding: 0; border: 1px solid var(--rule);
  border-radius: var(--radius) var(--radius) 0 0; background: var(--paper); color: inherit; overflow: hidden;
}
dialog::backdrop { background: #0a0f0e99; }
@media (min-width: 36em) { dialog { width: 28em; max-height: 90vh; margin: 5vh auto auto; border-radius: var(--radius); box-shadow: 0 24px 64px #0004; } }
form { max-height: inherit; padding: max(var(--pad), 1.125em) var(--pad) 0; overflow: auto; overscroll-behavior: contain; scroll-padding-bottom: 5.5em; }
form > fieldset { display: grid; grid-template-columns: minmax(0, 1fr); gap: .75em; margin-top: .9em; }
.choice { border: 1px solid var(--rule); border-radius: var(--small-radius); }
.choice + .choice { margin-top: .4em; }
.choice > label { display: flex; align-items: center; gap: .75em; padding: .55em .8em; cursor: pointer; }
.choice:has([type=radio]:checked) { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
.choice > label:has([disabled]) { color: var(--muted); cursor: default; }
[type=radio], [type=checkbox] { flex: none; width: 1.2em; height: 1.2em; }
.quantity { display: flex; flex-wrap: wrap; align-items: center; gap: .25em 1em; padding: 0 .8em .5em; padding-inline-start: 2.75em; }
.stepper { display: flex; border: 1px solid var(--edge); border-radius: var(--small-radius); }
.stepper button { width: 2.2em; min-height: 2.1em; padding: 0; border: 0; background: none; font-size: 1.2em; }
.stepper [aria-disabled=true] { opacity: .5; }
.stepper input { width: 2.75em; padding: 0; border: 0; background: none; font-weight: 700; text-align: center; appearance: textfield; }
.stepper ::-webkit-inner-spin-button { appearance: none; }
.once { display: flex; align-items: center; gap: .5em; min-height: 2.25em; font-size: .9375em; }
.outcome { display: grid; align-content: center; gap: .4em; min-height: 5.5em; padding: .8em; border-radius: var(--small-radius); background: var(--tint); }
.outcome:has(> .alert:first-child) { background: var(--warm); }
.outcome > .alert:first-child { padding: 0; }
.outcome button { justify-self: start; }
.outcome .fine { margin: 0; }
.waiting { color: var(--muted); text-align: center; }
.figure { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 .75em; }
.first { font-weight: 600; }
.first strong { margin-inline-start: .15em; font-size: 1.5em; font-weight: 700; letter-spacing: -.02em; line-height: 1.2; }
.second { padding-top: .5em; border-top: 1px solid var(--rule); font-size: .9375em; }
.was { color: var(--muted); font-weight: 400; }
.why { padding-inline-start: 1.1em; list-style: disc; font-size: .9375em; }
.why ::marker { color: var(--accent); }
.field { display: grid; gap: .3em; color: var(--muted); font-size: .875em; }
.field + .field { margin-top: .6em; }
.field > * { width: 100%; min-width: 0; height: 2.75em; padding: 0 .6em; border: 1px solid var(--edge); border-radius: var(--small-radius); background: var(--paper); color: var(--ink); font-size: 1.143em; }
.buttons { position: sticky; bottom: 0; display: flex; gap: .6em; margin: .3em -.5em 0; padding: .6em .5em max(var(--pad), env(safe-area-inset-bottom)); background: var(--paper); }
.buttons button { flex: 1 1 auto; min-height: 3em; overflow-wrap: normal; }
.buttons .primary { flex-grow: 4; }

@media (prefers-reduced-motion: no-preference) {
  dialog[open], .notice { animation: rise .2s ease-out; }
  .loading i { animation: pulse 1s infinite alternate; }
}
@keyframes rise { from { opacity: 0; translate: 0 1em; } }
@keyframes pulse { to { opacity: .4; } }
`;
