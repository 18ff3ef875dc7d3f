// One cell's resource grid in one slot, and each PDSCH's mapping from VRBs to PRBs.

const GRID = { width: 690, left: 46, right: 8, row: 11 };

/** The width of a block, and the place of a CRB's lower edge. */
function crbAxis({ carrier: [start, size] }) {
  const step = (GRID.width - GRID.left - GRID.right) / size;
  return [step, (crb) => GRID.left + (crb - start) * step];
}

/** Each allocated block: its VRB, its CRB, and its symbols as a bit mask. */
const blocksOf = ({ runs, crbs }) =>
  runs
    .flatMap(([first, size, symbols]) => Array.from({ length: size }, (_, n) => ({ vrb: first + n, symbols })))
    .map((block, n) => ({ ...block, crb: crbs[n] }));

/** The runs of ones in a mask of symbols, each as start and size. */
const runsOf = (mask) =>
  [...[...mask.toString(2)].reverse().join("").matchAll(/1+/g)].map((run) => [run.index, run[0].length]);

function drawGrid(cell, pdschs) {
  const { width, left, row } = GRID;
  const [step, x] = crbAxis(cell);
  const [start, size] = cell.carrier;
  const top = 17 * cell.regions.length + 4;
  const bottom = top + 14 * row;

  const brackets = cell.regions.map(({ name, rbs }, n) => {
    const [from, to, y] = [x(rbs[0]), x(rbs[0] + rbs[1]), 17 * n + 13];
    const text = `${name}, ${span("CRB", rbs)}`;
    return [
      svg("path", { d: `M${from} ${y + 4} V${y} H${to} V${y + 4}`, class: "bracket" }),
      from < width - 220 ? label(from + 3, y - 3, text) : label(to - 3, y - 3, text, "end"),
    ];
  });
  const area = (crb, mask, attributes, tip) =>
    runsOf(mask).map(([first, symbols]) => box(x(crb), top + first * row, step, symbols * row, attributes, tip));
  const areas = pdschs.map((pdsch) => {
    const dmrs = pdsch.dmrs.reduce((mask, symbol) => mask | (1 << symbol), 0);
    return blocksOf(pdsch).map(({ vrb, crb, symbols }) => [
      area(crb, symbols, { fill: pdsch.colour, class: "pdsch", "data-crb": crb }, `${pdsch.who}: VRB ${vrb} on CRB ${crb}`),
      area(crb, symbols & dmrs, { class: "dmrs" }),
    ]);
  });
  const crbs = Array.from({ length: size }, (_, n) => start + n);
  const symbols = Array.from({ length: 14 }, (_, symbol) => symbol);
  const mesh = [...crbs.map((crb) => `M${x(crb)} ${top} V${bottom}`),
    ...symbols.map((symbol) => `M${left} ${top + symbol * row} H${x(start + size)}`)];
  const every = [1, 2, 5, 10, 20].find((n) => n * step >= 34);
  return svg("svg", { viewBox: `0 0 ${width} ${bottom + 17}`, class: "grid", role: "img", "aria-label": "Resource grid" },
    brackets,
    box(left, top, size * step, 14 * row, { class: "shade" }),
    svg("g", { "shape-rendering": "crispEdges" }, areas),
    svg("path", { d: mesh.join(""), class: "mesh" }),
    label(0, top - 5, "symbol"),
    symbols.map((symbol) => symbol % 2 === 0 && label(left - 5, top + symbol * row + 9, symbol, "end")),
    label(0, bottom + 13, "CRB"),
    crbs.map((crb) => crb % every === 0 && label(x(crb + 0.5), bottom + 13, crb, "middle")));
}

/** The permutation, on the grid's own axis: VRBs below, and the PRBs that they go to above. */
function drawMapping(cell, pdsch) {
  const [step, x] = crbAxis(cell);
  const [origin, size] = pdsch.scope;
  const [prbRow, vrbRow, thick] = [12, 66, 8];
  const blocks = blocksOf(pdsch);
  const ribbons = blocks.map(({ vrb, crb }) => {
    const [from, to, low, high] = [x(origin + vrb), x(crb), vrbRow, prbRow + thick];
    const middle = (low + high) / 2;
    const d = `M${from} ${low} C${from} ${middle} ${to} ${middle} ${to} ${high} h${step}
      C${to + step} ${middle} ${from + step} ${middle} ${from + step} ${low}z`;
    return svg("g", { fill: pdsch.colour },
      svg("title", {}, `VRB ${vrb} → PRB ${crb - origin} (CRB ${crb})`),
      svg("path", { d, class: "ribbon" }), box(from, vrbRow, step, thick, {}), box(to, prbRow, step, thick, {}));
  });
  // Numbers stand at both ends of the range, then wherever a run starts and there is room.
  const numbers = (used, y) => {
    const all = new Set(used);
    const placed = [];
    for (const n of [0, size - 1, ...used.filter((n) => !all.has(n - 1)), ...used]) {
      if (placed.every((other) => Math.abs(other - n) * step >= 32)) placed.push(n);
    }
    return placed.map((n) => label(x(origin + n + 0.5), y, n, "middle"));
  };
  return svg("svg", { viewBox: `0 0 ${GRID.width} 88`, class: "mapping", role: "img", "aria-label": "VRB-to-PRB mapping" },
    [prbRow, vrbRow].map((y) => box(x(origin), y, size * step, thick, { class: "shade" })),
    ribbons,
    label(0, prbRow + 8, "PRB"), numbers(blocks.map(({ crb }) => crb - origin), prbRow - 3),
    label(0, vrbRow + 8, "VRB"), numbers(blocks.map(({ vrb }) => vrb), vrbRow + thick + 11));
}

const swatch = (colour) => html("span", { class: "swatch", style: `background: ${colour}` });

function gridSection(run, { cell: index, slot, pdcchs, pdschs }) {
  const cell = run.cells[index];
  const describe = (pdsch) => [
    html("h3", {}, swatch(pdsch.colour), pdsch.who, html("small", {},
      `DCI ${pdsch.format} · ${pdsch.modulation.join(" and ")} · ${count(pdsch.layers, "layer")} · `,
      `${span("symbol", pdsch.symbols)} · DM-RS in ${pdsch.dmrs.join(", ")}`)),
    drawMapping(cell, pdsch),
    html("ul", { class: "clause" }, pdsch.why.map((line) => html("li", {}, line))),
  ];
  const alone = pdcchs.filter((pdcch) => !pdschs.some((pdsch) => pdsch.dci === pdcch.dci));
  return html("section", {},
    html("h2", {}, `Resource grid of slot ${slot}`,
      html("small", {}, `cell ${index} · PCI ${cell.pci} · ${15 * 2 ** cell.mu} kHz · DM-RS is dark`)),
    drawGrid(cell, pdschs),
    pdschs.map(describe),
    alone.map((pdcch) => html("h3", {}, swatch(pdcch.colour), pdcch.who,
      html("small", {}, `DCI ${pdcch.format}, with no PDSCH in this slot`))));
}
