import { PLOT_STYLE } from './plot.js';

/** The whole style sheet. The page's policy allows it by its hash, and no `style` attribute. */
export const STYLE = `
:root{color-scheme:light dark;--page:#f4f5f7;--box:#fff;--text:#1a1f27;--muted:#586170;--rule:#dfe3e8;--link:#1a5bc0;--plot:#1a5bc0;
--critical:#b81d24;--critical-tint:#fde9e9;--warning:#985000;--warning-tint:#fff0d9;--watch:#3554b5;--watch-tint:#e8edfd;
--ok:#176c3a;--ok-tint:#e3f5e9;--unknown:#505966;--unknown-tint:#e8eaee}
@media (prefers-color-scheme:dark){:root{--page:#101318;--box:#1a1e25;--text:#e7eaef;--muted:#a0a9b7;--rule:#303743;--link:#82b4ff;--plot:#82b4ff;
--critical:#ff9490;--critical-tint:#431d20;--warning:#f6bc5c;--warning-tint:#3d2d10;--watch:#a9bcff;--watch-tint:#222c4f;
--ok:#74d69a;--ok-tint:#153322;--unknown:#bcc4d0;--unknown-tint:#2c323c}}
${['critical', 'warning', 'watch', 'ok', 'unknown'].map((level) => `.${level}{--level:var(--${level});--tint:var(--${level}-tint)}`).join('')}
*{box-sizing:border-box}
body{margin:0;background:var(--page);color:var(--text);font:14px/1.5 system-ui,sans-serif;overflow-wrap:anywhere;font-variant-numeric:tabular-nums}
h1,h2,h3,p,ul,ol,dl,dd{margin:0}
ul{padding:0;list-style:none}
a{color:var(--link);text-underline-offset:3px;text-decoration-thickness:1px}
code{font:.92em ui-monospace,monospace}
.muted,dt,thead,footer,header time,.events time{color:var(--muted)}
header{background:var(--box);border-bottom:1px solid var(--rule)}
header>div,main,footer{max-width:1200px;margin:auto;padding:12px 24px}
header>div,footer,.lead,.counts,h1,h2,h3{display:flex;flex-wrap:wrap;align-items:center;gap:4px 10px}
header b{font-size:16px}
header .host{font-size:16px;padding-left:10px;border-left:1px solid var(--rule)}
header time{margin-left:auto;font-size:13px}
footer{gap:4px 18px;padding-bottom:28px;font-size:13px}
.lead{justify-content:space-between;gap:8px 24px;margin:10px 0 16px}
.back{margin-top:6px}
h1{font-size:24px;line-height:1.25;letter-spacing:-.01em}
h2{font-size:17px}
h3{font-size:15px}
.section{margin:24px 0 10px;font-size:16px}
.badge{display:inline-flex;align-items:baseline;gap:6px;padding:2px 10px 2px 8px;border-radius:12px;background:var(--tint);color:var(--level);
font-size:12px;line-height:20px;font-weight:600;letter-spacing:0;white-space:nowrap}
.shape{align-self:center;width:13px;height:13px;fill:var(--level);fill-rule:evenodd}
.counts{gap:6px}
.box{margin-bottom:10px;padding:14px 18px;background:var(--box);border:1px solid var(--rule);border-radius:8px}
.card{border-left:4px solid var(--level)}
article.card{display:grid;grid-template-columns:230px minmax(0,1fr) 350px;gap:10px 28px;--plot:var(--level);--plot-height:64px}
article.card>div:last-child{grid-column:2/-1}
article.card .muted{margin-top:4px;font-size:12px}
.action{font-size:15px;font-weight:700;line-height:25px}
.findings li{position:relative;margin-top:4px}
.findings li:has(span){padding-left:21px}
.findings span{position:absolute;left:0;top:1px}
.pull{margin-top:8px;font-weight:600}
.layers{display:grid;grid-template-columns:auto minmax(0,max-content) auto;justify-content:start;place-items:baseline start;gap:4px 20px}
.layers li{display:contents}
.layers span{white-space:nowrap}
table{width:100%;border-collapse:collapse;font-size:13px}
th,td{padding:6px 16px 6px 0;text-align:left;vertical-align:baseline}
tr>:last-child{padding-right:0}
thead th{padding-top:0;font-size:12px;font-weight:400;white-space:nowrap}
tbody tr{border-top:1px solid var(--rule)}
tbody th{min-width:100px}
.serial{width:20%}
.uses{min-width:120px}
.number{text-align:right;white-space:nowrap}
.facts{display:grid;grid-template-columns:repeat(5,auto);gap:10px 24px}
dt{font-size:12px}
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(320px,100%),1fr));gap:10px;--plot-height:104px}
.plots .box{margin:0;min-width:0}
.note{margin-block:8px;font-size:13px}
.ticket p,.ticket li{margin-top:4px}
.ticket ol{margin-top:8px;padding-left:24px}
.events{padding-block:6px;font-size:13px}
.events li{display:grid;grid-template-columns:160px 200px minmax(0,1fr);gap:0 12px;padding:7px 0}
.events li+li,.events details,details li{border-top:1px solid var(--rule)}
.events b{font-size:11px;color:var(--level)}
summary{padding:7px 0;color:var(--link);cursor:pointer}
@media (max-width:1000px){
.serial{width:26%}
article.card{grid-template-columns:220px minmax(0,1fr)}
article.card .plot{grid-column:2}
.facts{grid-template-columns:repeat(3,minmax(0,1fr))}}
@media (max-width:760px){
header>div,main,footer{padding-inline:12px}
header time{flex-basis:100%}
h1{font-size:20px}
.box{padding-inline:12px}
article.card,.events li{display:flex;flex-direction:column}
.facts{grid-template-columns:repeat(2,minmax(0,1fr));gap:10px 12px}
thead{display:none}
table,tbody{display:block}
tbody tr{display:flex;flex-wrap:wrap;justify-content:space-between;gap:2px 8px;padding:10px 0}
tbody tr:first-child{border:0;padding-top:0}
th,td{padding:0}
tbody th{max-width:75%;font-size:16px}
.wide{flex-basis:100%}
.uses::before{content:attr(data-title) ' ';color:var(--muted)}
.number{text-align:left;font-size:12px}
.number::before{content:attr(data-title);display:block;color:var(--muted);font-size:11px}}
${PLOT_STYLE}`;
