/** The page's style sheet. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --paper: #ffffff; --border: #dcdfe5; --text: #1d2330; --muted: #596273;
  --accent: #3d4fd6; --selected: #e4e8fc; --lit: #ffedad; --ring: #b98300;
  --pruned: #8a919e; --replaced: #dff4f0; --underline: #128575; --unrolled: #ece6fd; --unrolled-line: #7a5ad8;
  --missed: #7d4b00; --missed-paper: #fff3d9; --stays: #d9480f; --accepted-paper: #e8ebf0; --failed: #b3202c;
  --keyword: #a11fa8; --string: #17702f; --number: #a84300; --function: #2450c8; --type: #08697a;
  --mono: ui-monospace, 'SF Mono', 'Cascadia Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11141a; --paper: #191d26; --border: #2d3340; --text: #e2e6ee; --muted: #9ba5b7;
    --accent: #9aa8ff; --selected: #252c4a; --lit: #4a3d12; --ring: #e0b13e;
    --pruned: #667083; --replaced: #143532; --underline: #45c4b0; --unrolled: #2e2750; --unrolled-line: #a68ff5;
    --missed: #f3c46e; --missed-paper: #33290f; --stays: #ff922b; --accepted-paper: #252a36; --failed: #ff8f96;
    --keyword: #e29bf0; --string: #8fd99f; --number: #ffb27a; --function: #8db8ff; --type: #6fd6e6;
  }
}

* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  display: grid; grid-template: minmax(0, 1fr) auto / 15rem minmax(0, 1fr); height: 100vh; margin: 0;
  background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif;
}
h1, h2, h3, p, pre, dl, dd { margin: 0; }
pre, code, kbd, .name { font-family: var(--mono); font-size: 13px; font-variant-ligatures: none; tab-size: 2; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }

nav { grid-row: 1 / 3; overflow: auto; padding: 20px 12px; border-right: 1px solid var(--border); }
h1 { padding: 0 10px; font-size: 17px; }
h1 span { color: var(--accent); font-weight: 400; }
nav p { padding: 2px 10px; color: var(--muted); font-size: 12px; }
.file { padding: 18px 10px 6px; color: var(--muted); font-size: 12px; font-weight: 600; overflow-wrap: anywhere; }
[role=tab] {
  display: flex; align-items: center; gap: 6px; width: 100%; padding: 7px 10px; border: 0; border-radius: 6px;
  background: none; color: inherit; font: inherit; text-align: left; cursor: pointer;
}
[role=tab]:hover { background: var(--paper); }
[role=tab][aria-selected=true] { background: var(--selected); color: var(--accent); font-weight: 600; }
.name { flex: 1; min-width: 0; overflow-wrap: anywhere; }
.badge { color: var(--muted); font-size: 11px; font-weight: 400; white-space: nowrap; }
.accepted { --missed: var(--muted); --missed-paper: var(--accepted-paper); --stays: var(--muted); }
.badge.missed, .badge.accepted { padding: 1px 6px; border-radius: 9px; background: var(--missed-paper); color: var(--missed); }
.badge.failed, .error { color: var(--failed); }

main { overflow: auto; }
section { display: flex; flex-direction: column; gap: 14px; height: 100%; padding: 18px 20px 0; }
h2, h2 code { font-size: 20px; overflow-wrap: anywhere; }
h2 span { margin-left: 12px; color: var(--muted); font-size: 12px; font-weight: 400; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 6px 14px; align-items: baseline; margin-top: 8px; }
dt { color: var(--muted); font-size: 12px; }
.flags { display: flex; flex-wrap: wrap; gap: 4px; max-height: 7.5em; overflow: auto; }
.flags code { padding: 2px 8px; border-radius: 5px; background: var(--selected); white-space: pre-wrap; overflow-wrap: anywhere; }

.misses { display: grid; flex: none; gap: 8px; max-height: 36vh; overflow: auto; }
.miss { min-width: 0; padding: 10px 14px; border-radius: 8px; background: var(--missed-paper); overflow-wrap: anywhere; }
.miss strong { margin-right: 4px; color: var(--missed); }
.miss summary { margin-top: 4px; color: var(--missed); font-size: 12px; cursor: pointer; }
.miss ul { display: flex; flex-wrap: wrap; gap: 4px 6px; margin: 6px 0 0; padding: 0; font-size: 12px; list-style: none; }
.miss li code { font-size: 12px; }
.miss li span { color: var(--muted); }
.miss li:not(:has(button)) { padding: 2px 8px; }
.miss button {
  padding: 1px 7px; border: 1px solid var(--border); border-radius: 5px;
  background: var(--paper); color: inherit; font: inherit; text-align: left; cursor: pointer;
}
.miss pre, .error { padding-top: 6px; overflow: auto; }

.panes { display: grid; flex: 1; grid-template: minmax(0, 1fr) / repeat(2, minmax(0, 1fr)); gap: 14px; min-height: 14rem; }
.pane { overflow: auto; border: 1px solid var(--border); border-radius: 8px; background: var(--paper); }
.pane:focus-visible { outline-offset: 0; }
h3 {
  position: sticky; top: 0; left: 0; z-index: 1; display: flex; align-items: baseline; gap: 8px; padding: 8px 14px;
  border-bottom: 1px solid var(--border); background: var(--paper); color: var(--muted); font-size: 12px; white-space: nowrap;
}
h3 code { color: var(--text); }
h3 code, h3 span { overflow: hidden; text-overflow: ellipsis; }
h3 span { margin-left: auto; font-weight: 400; }
.code + h3 { box-shadow: 0 -1px var(--border); }
.code { display: flex; width: max-content; min-width: 100%; }
.code pre { padding: 10px 14px 10px 2px; line-height: 21px; }
.code .lines {
  position: sticky; left: 0; min-width: 44px; padding: 10px 12px 10px 8px;
  background: var(--paper); color: var(--pruned); text-align: right; user-select: none;
}

.keyword { color: var(--keyword); }
.string { color: var(--string); }
.number { color: var(--number); }
.function { color: var(--function); }
.type { color: var(--type); }
.comment { color: var(--muted); font-style: italic; }
.pruned { color: var(--pruned); }
.replaced { background: var(--replaced); text-decoration: underline dotted var(--underline); text-underline-offset: 4px; }
.unrolled { background: var(--unrolled); text-decoration: underline double var(--unrolled-line); text-underline-offset: 3px; }
.stays { background: var(--missed-paper); text-decoration: underline wavy var(--stays); text-decoration-skip-ink: none; text-underline-offset: 3px; }
.stays.accepted { text-decoration-style: dashed; }
.lines .stays { background: none; color: var(--stays); text-decoration: none; }
.lit { padding: 3px 0; border-radius: 3px; background: var(--lit); }
.lit :is(.replaced, .unrolled, .stays) { background: none; }
.current { box-shadow: 0 1.5px var(--ring); }
@media (forced-colors: active) {
  .pruned { color: GrayText; }
  .lit, [role=tab][aria-selected=true] { outline: 1px solid Highlight; }
}

footer { display: flex; align-items: baseline; gap: 24px; padding: 10px 20px; color: var(--muted); font-size: 12px; white-space: nowrap; }
footer code, kbd { font-size: 12px; }
.legend { display: flex; gap: 12px; color: var(--text); }
#status { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: pre; }
#status.why + #keys { display: none; }
kbd { margin: 0 1px; padding: 0 4px; border: 1px solid var(--border); border-radius: 4px; background: var(--paper); }

@media (max-width: 900px) {
  body { display: block; height: auto; }
  nav { max-height: 40vh; border-right: 0; border-bottom: 1px solid var(--border); }
  .panes { grid-template: auto / minmax(0, 1fr); }
  .pane { max-height: 50vh; }
  footer { flex-wrap: wrap; gap: 6px 24px; white-space: normal; }
  #status { flex-basis: 100%; order: 1; min-height: 1.45em; }
}
`;
