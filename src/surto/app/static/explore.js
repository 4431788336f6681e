import { checkbox, labelled, select } from "./forms.js";
import { checkModel } from "./model.js";
import { button, h, heading, needsModel, problem, prose, show } from "./page.js";
import { ask, latest } from "./server.js";
import { optionsOf, save, state } from "./state.js";
import { _, fill, numberIn, typed } from "./words.js";

const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
const DASHES = ["dot", "dash", "dashdot"]; // one for each pin
const STEPS = 200;
let loading;

export const usualUntil = (unit) => ({ day: 365, week: 104, month: 36, year: 50 })[unit];

const loadPlotly = () => (loading ??= new Promise((onload) => document.head.append(h("script", { src: "plotly.js", onload }))));

const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"); // Plotly reads some HTML

export function numberBox(value, label, change) {
  const onchange = ({ target }) => {
    const number = numberIn(target.value);
    target.setCustomValidity(number === null ? _("Give a number.") : "");
    target.setAttribute("aria-invalid", !target.reportValidity());
    if (number === null) return;
    target.value = typed(number);
    change(number);
  };
  return h("input", { value: typed(value, 6), inputMode: "decimal", "aria-label": label, onchange });
}

function slider({ name, value: written, description }, changed) {
  const { values } = state.work;
  const range = h("input", { type: "range", "aria-label": name });
  const stretch = (value) => {
    const reach = Number((Math.max(3 * Math.abs(written), 1.5 * Math.abs(value)) || 1).toPrecision(1));
    const min = Math.min(written, value) < 0 ? -reach : 0;
    Object.assign(range, { min, max: reach, step: Number(((reach - min) / STEPS).toPrecision(3)), value });
  };
  const set = (value) => {
    values[name] = value;
    changed();
  };
  const box = numberBox(values[name] ?? written, name, (value) => {
    stretch(value);
    set(value);
  });
  range.oninput = () => {
    box.value = typed(range.valueAsNumber, 6);
    box.setAttribute("aria-invalid", false);
    set(range.valueAsNumber);
  };
  stretch(values[name] ?? written);
  return h("div.slider", {}, h("b", {}, name), box, range, description && h("small", {}, description));
}

function traces(run, kind, pin) {
  return Object.entries(run[kind]).map(([name, y], place) => ({
    x: run.t.slice(-y.length),
    y,
    name: literal(run.label ? `${name} (${run.label})` : name),
    uid: `${kind}-${place}-${pin}`,
    legendgroup: name,
    showlegend: !run.label,
    mode: "lines",
    line: { color: COLOURS[place % COLOURS.length], width: run.label ? 1.5 : 2.5, dash: DASHES[pin] ?? "solid" },
  }));
}

function layout(run, kind, turn) {
  const { isLog } = state.view;
  const top = Math.log10(Object.values(run[kind]).flat().reduce((a, b) => Math.max(a, b), 1e-300));
  const axis = { gridcolor: "#e8ecef", automargin: true, hoverformat: ",.5~r", exponentformat: "none", separatethousands: true };
  const up = kind === "levels" ? (top > 0.01 ? _("People") : _("Share of the population")) : _("Count per unit of time");
  return {
    margin: { t: 30, r: 10, b: 45, l: 60 },
    font: { family: "system-ui, sans-serif", size: 13 },
    separators: state.language === "pt" ? ",." : ".,",
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    legend: { orientation: "h", y: 1, yanchor: "bottom", uirevision: kind },
    uirevision: `${kind} ${isLog} ${turn} ${run.t.at(-1)}`,
    xaxis: { ...axis, title: { text: fill(_("Time ({unit})"), { unit: state.known.units }) } },
    yaxis: { ...axis, title: { text: up }, ...(isLog ? { type: "log", range: [top - 7, top + 0.2], dtick: 1 } : { rangemode: "tozero" }) },
  };
}

export async function exploreScreen(main) {
  show(main, heading(_("Explore"), _("Move a slider, and the curves and R0 follow. These values are used in fits, scenarios and the report.")));
  const [known] = await Promise.all([checkModel(), loadPlotly()]);
  if (!known.parameters) return main.append(problem(known.error) || needsModel());
  const options = optionsOf("simulate");
  if (typeof options.until !== "number") options.until = usualUntil(known.unit);
  const [chart, r0, notes, sliders, pins] = [h("div.chart", { role: "img", "aria-label": _("The model's curves") }), h("output.r0"), h("div"), h("div"), h("div.hint")];
  let run;
  let turn = 0;
  const draw = () => {
    if (!run) return;
    const kind = known.flows.length && state.view.curves ? "flows" : "levels";
    const all = [...traces(run, kind), ...state.pins.flatMap((each, pin) => traces(each, kind, pin))];
    show(pins, state.pins.map((each, pin) => h("div", {}, `${["┈┈", "╌╌", "╌·╌"][pin]} ${each.label}`)));
    return Plotly.react(chart, all, layout(run, kind, turn), { displayModeBar: false, showTips: false, responsive: true });
  };
  const update = latest(
    () => ask("explore"),
    async (answer) => {
      chart.classList.toggle("waiting", Boolean(answer.error));
      show(notes, problem(answer.error), answer.notes?.map((text) => h("p.hint", {}, prose(text))));
      run = answer.error ? undefined : answer;
      await draw();
      r0.value = `R₀ = ${typeof answer.r0 === "number" ? typed(answer.r0, 4) : "–"}`;
      if (run) state.kept.simulate ??= true;
      save();
    },
  );
  const acting = (act, then = draw) => (value) => {
    act(value);
    save();
    then();
  };
  const drawSliders = () => show(sliders, known.parameters.map((each) => slider(each, update)));
  const pin = () => {
    const label = Object.entries(state.work.values).map(([name, value]) => `${name} = ${typed(value, 4)}`).join("; ");
    if (run) state.pins = [...state.pins, { ...run, label: label || _("as written") }].slice(-DASHES.length);
  };
  const reset = () => {
    state.work.values = {};
    drawSliders();
  };
  const kinds = { blank: _("Compartments"), label: () => _("Named flows"), "aria-label": _("What to show"), style: "width: auto" };
  const until = fill(_("Until ({unit})"), { unit: known.units });
  drawSliders();
  main.append(
    h(
      "div.columns",
      {},
      h(
        "div.card.sliders",
        {},
        sliders,
        known.left_out > 0 && h("p.hint", {}, fill(_("{count} more values can be changed in the model's text."), { count: known.left_out })),
        labelled(until, numberBox(options.until, until, acting((value) => (options.until = value), update))),
        button(_("Back to the written values"), acting(reset, update)),
      ),
      h(
        "div.card",
        {},
        h(
          "div.row",
          {},
          h("span.grow", {}, r0, h("small", {}, _("People infected by one case, if nobody is immune."))),
          known.flows.length > 0 && select(["flows"], state.view.curves, acting((value) => (state.view.curves = value)), kinds),
          checkbox(_("Log scale"), Boolean(state.view.isLog), acting((value) => (state.view.isLog = value))),
        ),
        chart,
        h(
          "div.row",
          {},
          button(_("Pin these curves"), acting(pin), ".quiet"),
          button(_("Clear the pins"), acting(() => (state.pins = [])), ".quiet"),
          button(_("Zoom out"), acting(() => turn++), ".quiet"),
          button("PNG", () => Plotly.downloadImage(chart, { format: "png", scale: 3, filename: "curves" }), ".quiet"),
          h("small", {}, _("Drag to zoom. Click a name to hide its curve.")),
        ),
        pins,
        notes,
      ),
    ),
  );
  await update();
}
