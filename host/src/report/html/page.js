// The codebook, and moving from slot to slot.

function codebookSection(run, feedback, chosen) {
  const colour = (bit) => run.colours.get(bit.rnti);
  const digit = (bit) => html("span", {
    class: bit.value ? "bit one" : "bit",
    title: bit.text,
    style: colour(bit) ? `border-color: ${colour(bit)}` : "",
  }, bit.value);
  const explained = ({ text, whence, clause }) =>
    [text, html("div", { class: "clause" }, whence && `${whence} · `, clause)];
  return html("section", { class: "codebook" },
    html("h2", {}, `Feedback in slot ${feedback.slot}`,
      feedback.start !== chosen && html("small", {}, `answers slot ${chosen}`)),
    html("p", {}, feedback.summary),
    html("div", { class: "bits" }, feedback.bits.map(digit)),
    feedback.gnb.map((line) => html("p", {}, `The gNB ${line}.`)),
    feedback.bits.length > 0 && html("table", {},
      html("tr", {}, ["Bit", "Value", "Stands for"].map((title) => html("th", {}, title))),
      feedback.bits.map((bit, n) => html("tr", {},
        html("td", { class: "soft" }, n),
        html("td", {}, digit(bit)),
        html("td", {}, colour(bit) && swatch(colour(bit)), explained(bit))))),
    feedback.why.length > 0 && html("h3", {}, "Why"),
    html("ul", {}, feedback.why.map((reason) => html("li", {}, explained(reason)))));
}

function start() {
  const run = readRun();
  const last = run.busy.at(-1) ?? 0;
  document.title = `${run.name} · goldcast`;
  byId("name").textContent = run.name;
  byId("summary").textContent = [count(run.cells.length, "cell"), count(run.totals.pdcchs, "DCI"),
    count(run.totals.pdschs, "PDSCH"), count(run.totals.feedback_slots, "feedback slot")].join(" · ");
  if (run.cut) {
    byId("notice").hidden = false;
    byId("notice").textContent = `This page holds only the first part of the run: up to slot ${last}, ` +
      `of a run that ends in slot ${run.end}. The --json report and the recordings hold all of it.`;
  }

  let chosen;
  const neighbours = () => [run.busy.findLast((slot) => slot < chosen), run.busy.find((slot) => slot > chosen)];
  const [overview, moveFrame] = last - run.busy[0] >= TIMELINE.slots ? drawOverview(run, choose) : [];
  if (overview) byId("overview").append(overview);

  function show(slot) {
    chosen = Math.min(Math.max(Math.floor(slot) || 0, 0), last);
    byId("slot").value = chosen;
    [byId("previous").disabled, byId("next").disabled] = neighbours().map((slot) => slot === undefined);
    byId("timeline").replaceChildren(drawTimeline(run, chosen, choose));
    moveFrame?.(chosen);

    const idle = { cell: 0, slot: chosen, pdcchs: [], pdschs: [] };
    const downlinks = run.slots.get(chosen)?.downlinks ?? [];
    byId("grids").replaceChildren(...(downlinks.length ? downlinks : [idle]).map((it) => gridSection(run, it)));
    const answers = itemsIn(run, chosen).flatMap((item) => item.feedback ?? []);
    const codebooks = [...new Set([...feedbacksIn(run, chosen), ...answers])];
    const none = html("section", { class: "soft" }, "No feedback is sent in this slot or answers it.");
    byId("codebooks").replaceChildren(...(codebooks.length ? codebooks.map((it) => codebookSection(run, it, chosen)) : [none]));
  }
  function choose(slot) {
    if (slot === undefined) return;
    show(slot);
    history.replaceState(null, "", `#${chosen}`);
  }

  byId("previous").onclick = () => choose(neighbours()[0]);
  byId("next").onclick = () => choose(neighbours()[1]);
  byId("slot").onchange = ({ target }) => choose(Number(target.value));
  onkeydown = ({ key, target, altKey, metaKey }) => {
    const [ArrowLeft, ArrowRight] = neighbours();
    if (target !== byId("slot") && !altKey && !metaKey) choose({ ArrowLeft, ArrowRight }[key]);
  };
  onhashchange = () => show(location.hash ? Number(location.hash.slice(1)) : run.busy[0]);
  onhashchange();
}

start();
