//! The style sheet, for the screen and for paper.

pub const SHEET: &str = "
:root { --ink: #1b2430; --soft: #566273; --line: #d8dde4; --wash: #f4f6f9; --blue: #1f5fa8;
  --green: #17703f; --amber: #925800; --red: #b3261e; --purple: #7a3fa0; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 964px; margin: 0 auto; padding: 32px; background: #fff; color: var(--ink);
  font: 14px/1.45 system-ui, 'Segoe UI', Helvetica, Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
h1, h2, h3, p, figure, ul { margin: 0; }
h1 { font-size: 26px; line-height: 1.25; }
h2 { font-size: 19px; margin-bottom: 10px; padding-bottom: 5px; border-bottom: 2px solid var(--ink); }
h3 { font-size: 14px; color: var(--ink); }
a { color: inherit; }
small { display: block; font-size: 12px; }
header p, figcaption, .caption, .note, .legend, .absent, small, footer { color: var(--soft); }
.kicker { font-size: 12px; letter-spacing: .09em; text-transform: uppercase; }
section { margin-top: 32px; }
figure, .caption { margin-top: 16px; }
figcaption h3, .caption h3 { display: inline; margin-right: 8px; }
.note, footer { margin-top: 8px; font-size: 12px; }
.empty { padding: 10px 14px; border-radius: 6px; background: var(--wash); }
footer { margin-top: 32px; padding-top: 8px; border-top: 1px solid var(--line); }

.good { --tone: var(--green); --tint: #e9f5ee; }
.doubt { --tone: var(--amber); --tint: #fdf4e1; }
.bad { --tone: var(--red); --tint: #fcedeb; }
#verdict { margin-top: 18px; }
.banner { display: flex; gap: 16px; padding: 16px 20px; border: 1px solid var(--tone);
  border-radius: 8px; background: var(--tint); }
.banner svg { flex: none; width: 44px; height: 44px; fill: var(--tone); }
.banner path { fill: none; stroke: #fff; stroke-width: 4; stroke-linecap: round; stroke-linejoin: round; }
.banner h2 { margin: 0 0 2px; padding: 0; border: 0; font-size: 24px; color: var(--tone); }
.counts { display: flex; flex-wrap: wrap; gap: 10px; margin: 12px 0 16px; }
.counts a { flex: 1 1 130px; padding: 8px 14px; border-radius: 6px; background: var(--wash);
  color: var(--soft); text-decoration: none; }
.counts b { display: block; font-size: 21px; color: var(--ink); }
.columns { display: flex; flex-wrap: wrap; gap: 12px 28px; }
.columns div { flex: 1 1 300px; }
.columns ul { padding-left: 18px; }

table { width: 100%; margin-top: 8px; border-collapse: collapse; font-size: 13px; }
th, td { padding: 4px 14px 4px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { font-weight: normal; color: var(--soft); }
thead th { border-bottom-color: var(--soft); font-size: 12px; font-weight: 600; }
td svg, .legend svg { height: 14px; margin-right: 6px; vertical-align: -2px; }
.events :is(td, th):not(:last-child), .objects :is(td, th):not(:nth-child(2)) { white-space: nowrap; }
.events td:last-child { width: 100%; }
.programmes, .findings { table-layout: fixed; }
.programmes th:first-child, .findings th:first-child { width: 30%; }
.programmes thead th:not(:first-child) { font-size: 13px; color: var(--ink); }
.result { font-weight: 600; color: var(--tone); }
article { margin-top: 14px; padding: 12px 16px; border: 1px solid var(--line);
  border-left: 4px solid var(--red); border-radius: 6px; }
.remedy { margin-top: 10px; }
.remedy b { margin-right: 6px; color: var(--blue); }

.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; padding: 0; list-style: none; font-size: 12px; }
.chart { display: block; width: 100%; margin-top: 8px; }
svg text { font-size: 12px; fill: var(--soft); }
.mid { text-anchor: middle; }
.end { text-anchor: end; }
.none { font-style: italic; }
.grid { stroke: #e4e8ed; }
.rule { stroke: var(--soft); }
.bar { stroke: #5d7189; stroke-width: 12; }
.thin { stroke: #9db4cf; stroke-width: 6; }
.gap { stroke: #fff; stroke-width: 13; }
.partial { stroke-width: 6; }
.change { color: var(--blue); fill: currentColor; }
.dropout { color: #c27400; fill: currentColor; }
.damage { color: var(--red); stroke: currentColor; stroke-width: 2.5; }
.run { stroke: currentColor; stroke-width: 4; }
.short-term { fill: #c3d9f1; stroke: #7fa9d8; stroke-linejoin: round; }
.integrated { fill: none; stroke: #123f73; stroke-width: 2.2; stroke-linejoin: round; }
.declared { stroke: var(--amber); stroke-width: 1.8; stroke-dasharray: 7 4; }
.tolerance { fill: #f0b640; fill-opacity: .3; }

.beside { display: flex; flex-wrap: wrap; gap: 0 20px; align-items: flex-start; }
.beside table { flex: 1 1 420px; width: auto; margin-top: 24px; }
.plan { display: block; width: 380px; max-width: 100%; margin: 8px auto 0; }
.walls { fill: var(--wash); stroke: var(--soft); stroke-width: 1.5; }
.speaker { fill: #e4e8ed; stroke: #aab3bf; }
.start { fill: var(--ink); stroke: #fff; }
.finish { fill: #fff; stroke: var(--ink); stroke-width: 1.5; }
svg .number { font-weight: 700; fill: var(--ink); stroke: var(--wash); stroke-width: 3; paint-order: stroke; }
.way { fill: none; stroke: var(--blue); stroke-width: 2.5; stroke-linejoin: round; }
.style1 { stroke: #c27400; stroke-dasharray: 8 3; }
.style2 { stroke: var(--green); stroke-dasharray: 2 3; }
.style3 { stroke: var(--purple); stroke-dasharray: 10 3 2 3; }
#room h3 { margin-top: 16px; }
.small-plans figure { display: inline-block; width: 16.6%; margin-top: 8px; padding-right: 8px;
  font-size: 12px; vertical-align: top; }
.small-plans { font-size: 0; }

@page { margin: 14mm; }
@media print {
  body { max-width: none; padding: 0; zoom: .76; }
  figure, article, tr, .banner, .beside, .programmes, .plan { break-inside: avoid; }
  h2, h3, .legend, .caption { break-after: avoid; }
  .note, .empty, footer { break-before: avoid; }
  a { text-decoration: none; }
}
";
