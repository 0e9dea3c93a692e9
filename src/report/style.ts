export const STYLE: string = `
body { margin: 0; background: #f5f6f8; color: #1c2330; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1040px; margin: 0 auto; padding: 32px 20px 64px; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2 { margin: 32px 0 10px; font-size: 18px; }
h3 { margin: 0 0 4px; font-size: 14px; }
p { margin: 8px 0; overflow-wrap: anywhere; }
.note { color: #5b6575; font-size: 13px; }
.card { padding: 12px 16px; background: #fff; border: 1px solid #dfe3ea; border-radius: 8px; overflow-x: auto; }
.plots { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr)); }
.key span { margin-right: 18px; font-weight: 600; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; text-align: right; white-space: nowrap; }
th { color: #5b6575; font-weight: 600; }
td { border-top: 1px solid #edf0f4; }
tr > :first-child { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 5em; }
`;
