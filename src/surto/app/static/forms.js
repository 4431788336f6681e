// Boxes for an analysis's options, made from the description that the command line and the study file share.
import { button, h, prose, show } from "./page.js";
import { save } from "./state.js";
import { _, choiceLabel, dateIn, numberIn, setup, typed } from "./words.js";

let lists = 0;

const written = (value, field) =>
  Array.isArray(value) ? value.join(field.joiner) : typeof value === "number" ? typed(value) : (value ?? "");

const read = (text, field) => (field.is_text ? text : (numberIn(text) ?? dateIn(text)));

function box(properties, offers = [], tag = "input") {
  if (!offers.length) return h(tag, { ...properties, spellcheck: false });
  const id = `list-${lists++}`;
  return h("span", {}, h(tag, { ...properties, list: id }), h("datalist", { id }, offers.map((value) => h("option", { value }))));
}

export function select(choices, value, change, { blank = _("Automatic"), label = choiceLabel, ...properties } = {}) {
  const all = [...new Set([...choices, ...(value ? [value] : [])])];
  const options = [blank && h("option", { value: "" }, blank), all.map((each) => h("option", { value: each }, label(each)))];
  return h("select", { ...properties, value: value ?? "", onchange: (event) => change(event.target.value) }, options);
}

export const labelled = (name, control, help) => h("label.field", {}, h("span.name", {}, name), control, help && h("small", {}, prose(help)));

export const grouped = (name, controls, help) => h("fieldset.field", {}, h("legend.name", {}, name), controls, help && h("small", {}, prose(help)));

export const checkbox = (label, checked, change, properties = {}) =>
  h("label", {}, h("input", { ...properties, type: "checkbox", checked, onchange: (event) => change(event.target.checked) }), label);

export class Form {
  constructor(kind, values, changed) {
    Object.assign(this, { fields: setup.fields[kind], values, changed, used: new Set(["set"]) });
  }

  set(name, value) {
    if (value === "" || value === false) delete this.values[name];
    else this.values[name] = value;
    save();
    this.changed(name);
  }

  // `choices` must be chosen from. `keys` and `offers` are only offered.
  field(name, label, { help, choices, ...more } = {}) {
    this.used.add(name);
    const field = this.fields[name];
    const value = this.values[name];
    const title = label ?? h("code", {}, name);
    help ??= field.help;
    if (field.type === "table") return grouped(title, this.table(name, more), help);
    if (field.type === "flag") return h("div.field", {}, checkbox(title, Boolean(value), (is) => this.set(name, is)), h("small", {}, help));
    if (choices || field.choices.length) {
      const settings = { name, ...more, ...(choices && { label: String }) };
      return labelled(title, select(choices ?? field.choices, value && written(value, field), (each) => this.set(name, each), settings), help);
    }
    const onchange = ({ target }) => {
      this.set(name, read(target.value, field));
      target.value = written(this.values[name], field);
    };
    return labelled(title, box({ name, value: written(value, field), placeholder: written(field.default, field), onchange }), help);
  }

  table(name, { keys = [], offers = () => [], isTall = false, headings = [_("Name"), _("Value")] }) {
    const field = this.fields[name];
    const rows = Object.entries(this.values[name] ?? {});
    const holder = h("div");
    const keep = () => {
      const names = rows.map(([key]) => key);
      holder.querySelectorAll(".pair").forEach((row, place) => {
        row.querySelector("input").setCustomValidity(names.indexOf(names[place]) < place ? _("This name is used twice.") : "");
      });
      this.set(name, Object.fromEntries(rows.filter(([key]) => key)));
    };
    const part = (row, place, ...rest) =>
      box(
        {
          value: written(row[place], field),
          placeholder: headings[place],
          "aria-label": headings[place],
          onchange: ({ target }) => {
            row[place] = place ? read(target.value, field) : target.value;
            keep();
          },
        },
        ...rest,
      );
    const remove = (row) => () => {
      rows.splice(rows.indexOf(row), 1);
      draw();
      keep();
    };
    const add = () => {
      rows.push(["", ""]);
      draw();
      [...holder.querySelectorAll(".pair")].at(-1).querySelector("input").focus();
    };
    const draw = () =>
      show(
        holder,
        rows.map((row) =>
          h(
            isTall ? "div.pair.tall" : "div.pair",
            {},
            part(row, 0, keys),
            part(row, 1, offers(row[0]), isTall ? "textarea" : "input"),
            h("button.quiet", { type: "button", "aria-label": _("Remove"), onclick: remove(row) }, "×"),
          ),
        ),
        button(_("Add"), add, ".quiet"),
      );
    draw();
    return holder;
  }

  // Every option that has no box yet.
  rest(without = []) {
    const names = Object.keys(this.fields).filter((name) => !this.used.has(name) && !without.includes(name));
    const open = names.some((name) => name in this.values);
    return h("details", { open }, h("summary", {}, _("More settings")), names.map((name) => this.field(name)));
  }
}
