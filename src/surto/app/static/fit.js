import { readingOptions } from "./analyses.js";
import { readData } from "./data.js";
import { numberBox } from "./explore.js";
import { checkbox, Form, grouped } from "./forms.js";
import { checkModel } from "./model.js";
import { button, go, h, heading, needsData, needsModel, show } from "./page.js";
import { runner } from "./running.js";
import { optionsOf, save, state } from "./state.js";
import { _, fill } from "./words.js";

// Wide enough that the data, and not the bounds, decide.
function usualBounds({ name, value }) {
  const size = Math.abs(state.work.values[name] ?? value) || 1;
  const reach = /0\)?$/.test(name) && !/^R_?0$/.test(name) ? 1000 : 10;
  return [size / reach, size * reach].map((each) => Number(each.toPrecision(1)));
}

function giveDefaults(options, known, data) {
  const flow = ["cases", "casos", "onset", "infection"].find((name) => known.flows.includes(name)) ?? known.flows[0];
  const level = known.compartments.find((name) => /^i/i.test(name)) ?? "";
  const column = data.columns.includes(data.column) ? data.column : "cases"; // a row of a wide table is no column
  options.observe ??= { [column]: data.kind === "current" ? level : (flow ?? "") };
  const rate = known.parameters.find(({ name }) => /^(beta|β|R0|Rt)$/.test(name)) ?? known.parameters[0];
  const first = known.parameters.find(({ name }) => /^(I0|I\(0\))$/.test(name));
  options.free ??= Object.fromEntries([rate, first].filter(Boolean).map((each) => [each.name, usualBounds(each)]));
}

function freeValues(form, known) {
  const { free } = form.values;
  const others = Object.keys(free).filter((name) => !known.parameters.some((each) => each.name === name));
  const row = (parameter) => {
    const { name } = parameter;
    const bounds = typeof free[name] === "string" ? free[name].split(":") : (free[name] ?? usualBounds(parameter));
    const boxes = [_("Lowest {name}"), _("Highest {name}")].map((label, end) => {
      const isNumber = Number.isFinite(Number(bounds[end]));
      const box = numberBox(isNumber ? Number(bounds[end]) : 0, fill(label, { name }), (value) => {
        bounds[end] = value;
        toggle(true);
      });
      return Object.assign(box, { hidden: !(name in free) }, !isNumber && { value: bounds[end] });
    });
    const toggle = (isFree) => {
      if (isFree) free[name] = bounds;
      else delete free[name];
      for (const box of boxes) box.hidden = !isFree;
      form.set("free", free);
    };
    return h("div.bounds", { title: parameter.description ?? "" }, checkbox(name, name in free, toggle), boxes);
  };
  form.used.add("free");
  const rows = [...known.parameters, ...others.map((name) => ({ name }))].map(row);
  return grouped(_("Values to fit"), h("div.scrolls", {}, rows), _("Each is sought between its two bounds. The others stay as the sliders have them."));
}

function toSliders(estimates, known) {
  const names = Object.keys(estimates).filter((name) => known.parameters.some((each) => each.name === name));
  const send = () => {
    for (const name of names) state.work.values[name] = estimates[name];
    save();
    go("explore");
  };
  const left = Object.keys(estimates).filter((name) => !names.includes(name)).join(", ");
  const note = left && h("small", {}, fill(_("There is no slider for {names}, so the curves will differ."), { names: left }));
  return h("div.row.field", {}, button(_("Send these values to the sliders"), send), note);
}

export async function fitScreen(main) {
  show(main, heading(_("Fit"), _("Find the values with which the model best follows the data, and how sure they are.")));
  const [known, data] = await Promise.all([checkModel(), readData()]);
  if (!known.parameters || !data.html) return main.append(known.parameters ? needsData() : needsModel());
  const options = optionsOf("fit");
  giveDefaults(options, known, data);
  const { frame, update } = runner("fit", _("Fit the model"), { extra: (result) => toSliders(result.estimates, known) });
  const form = new Form("fit", options, update);
  main.append(
    frame(
      form.field("observe", _("What the data count"), {
        keys: data.columns,
        offers: () => known.observables,
        headings: [_("Column"), _("In the model")],
        help: _("New cases go with a named flow, and people ill with a compartment."),
      }),
      freeValues(form, known),
      form.field("changing", _("Let one change in time"), {
        choices: known.parameters.map((each) => each.name),
        blank: _("No"),
        help: _("One of the values to fit. Surto finds when it changed, as after a lockdown."),
      }),
      form.field("likelihood", _("Noise in the data"), { help: _("Negative binomial, the default for counts, allows for more scatter than Poisson.") }),
      form.rest(readingOptions()),
    ),
  );
}
