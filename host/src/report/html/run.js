// The run as the page holds it, and the helpers that build elements.
// Text only ever enters the document as text nodes and attribute values.

const PALETTE = ["#2f7ed8", "#e08a1e", "#8e5bd0", "#149e9e", "#d0569b", "#7d9a22", "#a9713c", "#6577a8"];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
// The parser gives the namespace, so that the page holds no URL at all.
const SVG = new DOMParser().parseFromString("<svg>", "text/html").body.firstChild.namespaceURI;
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const box = (x, y, width, height, attributes, tip) =>
  svg("rect", { x, y, width, height, ...attributes }, tip && svg("title", {}, tip));
const label = (x, y, text, style = "") => svg("text", { x, y, class: style }, text);
const byId = (id) => document.getElementById(id);
const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const span = (unit, [start, size]) => (size === 1 ? `${unit} ${start}` : `${unit}s ${start}–${start + size - 1}`);

/** Reads the page's data: a head, a line for each record, and a tail. */
function readRun() {
  const lines = byId("data").textContent.trim().split("\n");
  const run = { ...JSON.parse(lines[0]), ...JSON.parse(lines.at(-1)), slots: new Map(), colours: new Map() };
  // Time counts in the PCell's slots; a cell of another numerology has shorter or longer ones.
  for (const cell of run.cells) cell.length = 2 ** (run.cells[0].mu - cell.mu);
  const at = (time) => {
    const slot = Math.floor(time);
    if (!run.slots.has(slot)) run.slots.set(slot, { downlinks: [], feedbacks: [] });
    return run.slots.get(slot);
  };
  // The last PDCCH of each DCI, and each PDCCH or PDSCH by what a feedback calls it.
  const pdcchs = new Map();
  const sent = new Map();
  for (const line of lines.slice(1, -1)) {
    const record = JSON.parse(line);
    if (record.bits) {
      record.start = Math.floor(record.slot * 2 ** (run.cells[0].mu - run.uplink_mu));
      at(record.start).feedbacks.push(record);
      record.items = record.answers.flatMap(({ dci, slot, outcome }) => {
        const item = sent.get(`${dci} ${slot}`);
        return item ? [Object.assign(item, { outcome, feedback: record })] : [];
      });
      continue;
    }
    const { cell, slot } = record;
    const length = run.cells[cell].length;
    at(slot * length).downlinks.push(record);
    for (const item of [...record.pdcchs, ...record.pdschs]) {
      Object.assign(item, { cell, slot, time: slot * length, length, who: `${item.kind} ${item.rnti}` });
      if (!run.colours.has(item.rnti)) run.colours.set(item.rnti, PALETTE[run.colours.size % PALETTE.length]);
      item.colour = run.colours.get(item.rnti);
      if (item.crbs) item.pdcch = pdcchs.get(item.dci);
      else pdcchs.set(item.dci, item);
      sent.set(`${item.dci} ${slot}`, item);
    }
  }
  run.busy = [...run.slots.keys()].sort((a, b) => a - b);
  return run;
}

/** The PDCCHs and PDSCHs that start in one of the PCell's slots. */
const itemsIn = (run, slot) => (run.slots.get(slot)?.downlinks ?? []).flatMap((it) => [...it.pdcchs, ...it.pdschs]);
const feedbacksIn = (run, slot) => run.slots.get(slot)?.feedbacks ?? [];
