/** The HTML report's style sheet. Dashes and words repeat what the colours say, for a grey printer. */
export const STYLE = `
@page { margin: 16mm 14mm }
body { margin: 0; font: 14px/1.5 system-ui, sans-serif; color: #1b2129; background: #fff }
main { max-width: 960px; margin: auto; padding: 32px 24px; overflow-wrap: break-word }
h1 { margin: 0; font-size: 1.8em }
h2 { margin: 1.7em 0 .5em; font-size: 1.2em }
h3, figcaption { margin: 0 0 .3em; font-size: 1em; font-weight: 600 }
h2, h3, h2 + p { break-after: avoid }
table, tr, figure, details, dl { break-inside: avoid }
.muted, dt, dd, thead th { color: #57616e }
.columns { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr); gap: 1.2em }
figure, dl, dd { margin: 0 }
dl > div { padding: .6em .9em; border: 1px solid #d9dee5; border-radius: 6px; font-size: .9em }
dd { font-size: .9em }
dd strong { display: block; font-size: 2em; color: #1b2129 }
table { width: 100%; margin: .6em 0; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3em 1em .3em 0; border-bottom: 1px solid #d9dee5; font-weight: 400; text-align: left; vertical-align: top }
thead th { font-size: .9em; font-weight: 600 }
.verdict { padding: 0 .5em; border: 1px solid; border-radius: 4px; font-weight: 600; white-space: nowrap }
.met { color: #17692f }
.not-met { color: #b3261e }
.not-proven { color: #855400 }
summary { padding: .3em 0; cursor: pointer }
details figcaption { font-weight: 400 }
img, svg { display: block; width: 100% }
svg text { font-size: 12px; fill: #57616e }
svg path { fill: none; stroke: currentColor; stroke-width: 1.8 }
svg .middle { text-anchor: middle }
svg .end { text-anchor: end }
svg .grid { color: #e4e8ed; stroke-width: 1 }
svg .guide { color: #57616e; stroke-width: 1; stroke-dasharray: 2 3 }
svg .first { color: #1560bd }
svg .second { color: #c2570c; stroke-dasharray: 6 2 }
svg .filled { fill: currentColor; stroke: none; opacity: .15 }
svg image { image-rendering: pixelated }
svg .defect { fill: none; stroke: #e0263c; stroke-width: 1.5 }
svg .point { fill: currentColor }
@media print {
  body { font-size: 9.5pt }
  main { padding: 0 }
  details::details-content { content-visibility: visible }
}
`;
