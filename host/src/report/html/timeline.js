// The timeline from each DCI to its feedback, and the overview of the whole run below it.

const TIMELINE = { width: 1280, left: 150, slots: 20, top: 22, lane: 28 };

/** The first slot in view. The view moves by half its width, so that stepping does not shake it. */
function firstInView(run, slot) {
  const [origin, half] = [Math.min(slot, run.busy[0] ?? 0), TIMELINE.slots / 2];
  return origin + Math.max(0, Math.floor((slot - origin - half / 2) / half) * half);
}

function drawTimeline(run, chosen, choose) {
  const { width, left, top, lane } = TIMELINE;
  const first = firstInView(run, chosen);
  const slots = Array.from({ length: TIMELINE.slots }, (_, n) => first + n);
  const step = (width - left) / slots.length;
  const x = (time) => left + (time - first) * step;

  const feedbacks = slots.flatMap((slot) => feedbacksIn(run, slot));
  const items = [...new Set([...slots.flatMap((slot) => itemsIn(run, slot)), ...feedbacks.flatMap((it) => it.items)])];
  const laneOf = (item) => (run.cells.length > 1 ? `${item.cell}: ${item.who}` : item.who);
  const lanes = [...new Set(items.map(laneOf))].sort();
  const y = (item) => top + (lanes.indexOf(laneOf(item)) + 0.5) * lane;
  const uplink = top + (lanes.length + 0.6) * lane;
  const height = uplink + lane + 10;

  const columns = slots.map((slot) => [
    box(x(slot), 0, step, height, {
      class: slot === chosen ? "chosen" : slot % 2 ? "blank" : "shade",
      "data-slot": slot,
    }),
    label(x(slot + 0.5), 14, slot, slot === chosen ? "middle strong" : "middle"),
  ]);
  const extent = ({ time, length, symbols: [start, size] = [0, 1] }) =>
    [start, start + size].map((symbol) => x(time + (length * symbol) / 14));

  const link = (item) => {
    const [from, to] = [extent(item)[1], x(item.feedback.start + 0.5)];
    const current = Math.floor(item.time) === chosen || item.feedback.start === chosen;
    return svg("path", {
      d: `M${from} ${y(item)} C${from + 10} ${uplink - 12} ${to} ${y(item) + 6} ${to} ${uplink}`,
      class: `link ${current ? "current" : ""} ${item.outcome === "missed" ? "missed" : ""}`,
      stroke: item.colour,
    });
  };
  const mark = (item) => {
    const [from, to] = extent(item);
    const paint = { fill: item.colour, stroke: item.colour, "data-slot": Math.floor(item.time) };
    const answer = item.feedback ? `${item.outcome}, answered in slot ${item.feedback.slot}` : "no feedback";
    if (!item.crbs) return box(from + 1, y(item) - 11, 3, 22, paint, `DCI ${item.format}, slot ${item.slot}`);
    const missed = item.outcome === "missed";
    const kind = missed ? "missed" : item.outcome?.includes("nack") ? "failed" : "";
    const wait = item.pdcch?.time < item.time && `M${Math.max(left, x(item.pdcch.time))} ${y(item)} H${from}`;
    return [
      wait && svg("path", { d: wait, class: "link", stroke: item.colour }),
      box(from, y(item) - 8, Math.max(to - from - 2, 2), 16, { ...paint, rx: 3, class: kind },
        `PDSCH of DCI ${item.format}, slot ${item.slot}: ${answer}`),
      to - from > 6 * (item.outcome?.length ?? 0) &&
        label((from + to) / 2 - 1, y(item) + 4, item.outcome, missed ? "middle" : "middle inverse"),
    ];
  };
  const report = (slot) => {
    const all = feedbacksIn(run, slot);
    const bits = all.map((it) => it.bits.map((bit) => bit.value).join("")).join(" ");
    const style = { class: bits.includes("0") ? "nack" : bits.includes("1") ? "ack" : "solid", rx: 3, "data-slot": slot };
    return all.length > 0 && [
      box(x(slot) + 2, uplink, step - 4, 18, style, all.map((it) => it.summary).join("\n")),
      label(x(slot + 0.5), uplink + 13, bits.length > 7 ? `${bits.slice(0, 5)}…` : bits, "middle inverse"),
      label(x(slot + 0.5), uplink + 31, all[0].channel, "middle"),
    ];
  };
  const onclick = ({ target }) => target.dataset.slot && choose(Number(target.dataset.slot));
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, onclick, role: "img", "aria-label": "Timeline" },
    columns,
    items.filter((item) => item.feedback).map(link),
    items.filter((item) => item.time >= first).map(mark),
    slots.map(report),
    box(0, 0, left, height, { class: "blank" }),
    label(0, 14, "slot"),
    lanes.map((name, n) => label(0, top + (n + 0.5) * lane + 4, name, "strong")),
    label(0, uplink + 13, "uplink", "strong"));
}

/** Draws the whole run once. Returns the picture, and a function that moves its frame to a slot. */
function drawOverview(run, choose) {
  const { width, left } = TIMELINE;
  const [first, slots] = [run.busy[0], run.busy.at(-1) - run.busy[0] + 1];
  const bins = Array.from({ length: Math.min(slots, 280) }, () => ({ pdschs: 0, nack: false }));
  for (const [slot, { downlinks, feedbacks }] of run.slots) {
    const bin = bins[Math.floor(((slot - first) * bins.length) / slots)];
    bin.first = Math.min(bin.first ?? slot, slot);
    bin.pdschs += downlinks.reduce((sum, downlink) => sum + downlink.pdschs.length, 0);
    bin.nack ||= feedbacks.some((feedback) => feedback.bits.some((bit) => !bit.value));
  }
  const step = (width - left) / bins.length;
  const most = Math.max(1, ...bins.map((bin) => bin.pdschs));
  const bars = bins.map(({ first, pdschs, nack }, n) => {
    const [x, height] = [left + n * step, (18 * pdschs) / most];
    return first !== undefined && svg("g", { onclick: () => choose(first) },
      svg("title", {}, `from slot ${first}: ${count(pdschs, "PDSCH")}${nack ? ", with a NACK" : ""}`),
      box(x, 10, step, 28, { class: "shade" }),
      box(x, 31 - height, step * 0.8, height, { class: "solid" }),
      nack && box(x, 33, step * 0.8, 4, { class: "nack" }));
  });
  const frame = box(0, 9, Math.max(3, ((width - left) * TIMELINE.slots) / slots), 30, { class: "bracket" });
  const picture = svg("svg", { viewBox: `0 0 ${width} 40`, role: "img", "aria-label": "The whole run" },
    label(0, 28, span("slot", [first, slots])), box(left, 10, width - left, 28, { class: "shade" }), bars, frame);
  const move = (slot) => frame.setAttribute("x", left + ((width - left) * (firstInView(run, slot) - first)) / slots);
  return [picture, move];
}
