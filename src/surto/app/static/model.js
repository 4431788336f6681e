import { button, empty, fileButton, h, heading, problem, prose, served, show } from "./page.js";
import { ask, latest } from "./server.js";
import { uploadAll } from "./start.js";
import { save, state } from "./state.js";
import { _, fill } from "./words.js";

// A slider gives way when its value is changed, or taken out, in the text.
export async function checkModel() {
  const text = state.work.model;
  const answer = text.trim() ? await ask("check") : { mistakes: [] };
  if (answer.parameters && text === state.work.model) {
    const valueIn = (known, name) => known?.parameters.find((each) => each.name === name)?.value;
    for (const name of Object.keys(state.work.values)) {
      const [before, now] = [valueIn(state.known, name), valueIn(answer, name)];
      if (now === undefined || (before !== undefined && before !== now)) delete state.work.values[name];
    }
    state.known = answer;
    save();
  }
  return answer;
}

function editor(changed) {
  const area = h("textarea", { value: state.work.model, spellcheck: false, wrap: "off", autocapitalize: "off", "aria-label": _("The model's text") });
  const [gutter, marks] = [h("div.gutter", { "aria-hidden": true }), h("div.marks", { "aria-hidden": true })];
  const follow = () => {
    gutter.scrollTop = marks.scrollTop = area.scrollTop;
    marks.scrollLeft = area.scrollLeft;
  };
  const mark = (mistakes) => {
    const lines = area.value.split("\n").map((text, place) => [text, mistakes.find((each) => each.is_own && each.line === place + 1)]);
    show(gutter, lines.map(([, mistake], place) => h(mistake ? "div.wrong" : "div", {}, place + 1)));
    show(
      marks,
      lines.map(([text, mistake]) => {
        if (!mistake) return `${text}\n`;
        const [from, to] = [mistake.column - 1, mistake.column - 1 + Math.max(1, mistake.length)];
        return [text.slice(0, from), h("mark", {}, text.slice(from, to) || " "), `${text.slice(to)}\n`];
      }),
    );
    follow();
  };
  const reach = ({ line, column, length }) => {
    const from = area.value.split("\n").slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    area.focus();
    area.setSelectionRange(from, from + length);
  };
  area.onscroll = follow;
  area.oninput = () => {
    state.work.model = area.value;
    state.view.isEdited = true;
    save();
    mark([]);
    changed();
  };
  mark([]);
  return { element: h("div.editor", {}, gutter, h("div.sheet", {}, marks, area)), mark, reach };
}

const guide = () =>
  h(
    "details",
    { open: !state.work.model.includes("->") },
    h("summary", {}, _("How to write a model")),
    h(
      "table",
      {},
      [
        ["gamma = 1 / (5 days)", _("A parameter. Durations convert to the model's time.")],
        ["N = S + I + R", _("A value that follows from others.")],
        ["cases: S -> I : beta * S * I / N", _("A flow, in people per unit of time. With a name, it is counted.")],
        ["dR/dt = gamma * I", _("An equation, in place of flows.")],
        ["S(0) = 9990", _("An initial value. The others start at 0.")],
        ["at 30: S -> R : 0.5 * S", _("An intervention.")],
      ].map(([code, text]) => h("tr", {}, h("td", {}, h("code", {}, code)), h("td", {}, text))),
    ),
  );

export function modelScreen(main) {
  const [mistakes, picture, threshold] = [h("div", { "aria-live": "polite" }), h("div"), h("div")];
  const view = (action, holder) =>
    latest(
      () => ask(action),
      (answer, isLast) => {
        if (!isLast || mistakes.childElementCount) return;
        holder.classList.remove("waiting");
        show(holder, answer.error ? h("p.hint", {}, prose(answer.error)) : served(answer.html));
        if (action === "threshold" && !answer.error) state.kept.analyze ??= true;
      },
    );
  const views = [view("picture", picture), view("threshold", threshold)];
  const check = latest(checkModel, (answer, isLast) => {
    if (!isLast) return;
    const found = state.work.model.replace(/^(title|time):.*|#.*/gm, "").trim() ? (answer.mistakes ?? []) : [];
    text.mark(found);
    const place = (each) => (each.is_own ? fill(_("Line {line}"), each) : `${each.file}:${each.line}`);
    const told = (each) => button([h("b", {}, place(each), ": "), prose(each.message), h("small", {}, prose(each.hint))], () => text.reach(each), ".error");
    show(mistakes, problem(answer.error), found.map(told));
    for (const holder of [picture, threshold]) holder.classList.add("waiting");
    if (answer.parameters) views.forEach((update) => update());
  });
  let timer;
  const text = editor(() => {
    clearTimeout(timer);
    timer = setTimeout(check, 350);
  });
  const attach = async (chosen) => {
    Object.assign(state.work.files, (await uploadAll(chosen))?.files);
    check();
  };
  show(picture, empty(_("The diagram and the equations appear here.")));
  show(
    main,
    heading(_("Model"), _("Write it as on a whiteboard. The diagram, the equations and R0 follow as you type.")),
    h(
      "div.columns.halves",
      {},
      h(
        "div.card",
        {},
        text.element,
        mistakes,
        guide(),
        h("div.row", {}, h("a.button.primary", { href: "#explore" }, _("Explore this model")), fileButton(_("Add a file that it names"), attach)),
      ),
      h("div.card", {}, picture, threshold),
    ),
  );
  check();
}
