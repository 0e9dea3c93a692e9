export const STYLE: string = `
body { margin: 0; background: #f5f6f8; color: #1c2330; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1120px; margin: 0 auto; padding: 32px 20px 64px; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 28px 0 10px; font-size: 18px; }
h3 { margin: 0 0 4px; font-size: 14px; }
h1, h3, p, summary { overflow-wrap: anywhere; }
p { margin: 8px 0; }
.note { color: #5b6575; font-size: 13px; }
.card { margin: 0; padding: 12px 16px; background: #fff; border: 1px solid #dfe3ea; border-radius: 8px; min-width: 0; }
.plots { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); }
.plots.wide { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
.plots svg { display: block; }
.key { margin-left: 8px; font-size: 14px; }
.key span { display: inline-block; margin-left: 12px; }
.status { padding: 2px 10px; background: #fdf0d9; color: #7d5300; border-radius: 12px; }
.status[data-status=optimal] { background: #dcf3ea; color: #0a6648; }
.warning { padding: 8px 12px; background: #fdf0d9; color: #7d5300; border-radius: 8px; }
.figures { display: flex; flex-wrap: wrap; gap: 4px 28px; margin: 12px 6px 0; overflow-wrap: anywhere; }
dt { color: #5b6575; font-size: 12px; }
dd { margin: 0; }
.scroll { overflow: auto; }
table { width: 100%; border-spacing: 0; font-size: 14px; font-variant-numeric: tabular-nums; }
tr { background: #fff; }
th, td { padding: 5px 10px; background: inherit; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; z-index: 1; color: #5b6575; font-weight: 600; }
td { border-top: 1px solid #edf0f4; }
tr > :first-child { position: sticky; left: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 7.5em; }
th:first-child { z-index: 2; }
.violated { background: #fdecea; }
.miss { color: #b3261e; font-weight: 600; }
.miss small { font-weight: 400; }
summary { padding: 6px 10px; cursor: pointer; }
summary > * { margin: 0 4px; }
.card > * + details { border-top: 1px solid #edf0f4; }
details .scroll { max-height: 70vh; }
@media (max-width: 760px) {
  main { padding: 20px 12px 40px; }
  .card { padding: 10px 8px; }
  h3 { margin-left: 6px; }
  .key { display: block; margin-left: -12px; }
  table, tbody { display: block; font-size: 13px; }
  thead, td:empty { display: none; }
  tr { display: flex; flex-wrap: wrap; gap: 0 14px; padding: 6px; }
  tr + tr { border-top: 1px solid #dfe3ea; }
  td { padding: 0; border: 0; text-align: left; }
  td:first-child { flex-basis: 100%; font-weight: 600; }
  td[data-label]::before { content: attr(data-label) ' '; color: #5b6575; font-size: 12px; font-weight: 400; }
  .overview tr { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 4px 8px; }
  .overview td { min-width: 0; white-space: normal; }
  .overview td:nth-child(2) { grid-column: span 2; }
  .overview td::before { display: block; }
}
`;
