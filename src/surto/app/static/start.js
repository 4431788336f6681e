import { select } from "./forms.js";
import { button, fileButton, go, h, heading, problem, show } from "./page.js";
import { ask, upload } from "./server.js";
import { save, startAfresh, state } from "./state.js";
import { _, setup } from "./words.js";

const complain = (text) => {
  document.querySelector("main > .error")?.remove();
  document.querySelector("main").prepend(problem(text));
};

// Only the user's own work is worth a question.
const mayReplace = (isOwn) => !isOwn || confirm(_("This replaces the work in this tab. Go on?"));

function useModel(text) {
  if (!mayReplace(state.view.isEdited)) return;
  Object.assign(state.work, { model: text, values: {} });
  for (const kind of ["simulate", "fit", "scenarios"]) delete state.work.options[kind];
  Object.assign(state, { pins: [], view: {} });
  save();
  go("model");
}

async function openStudy(request) {
  const answer = await ask("open", request);
  if (answer.error) return complain(answer.error);
  if (!mayReplace(state.view.isEdited || (!state.study && state.work.data))) return;
  startAfresh({ work: answer.work, study: answer.study, kept: Object.fromEntries(answer.kept.map((kind) => [kind, true])) });
  go("study");
}

export async function uploadAll(chosen) {
  const found = { files: {} };
  const main = document.querySelector("main");
  main.classList.add("waiting");
  try {
    for (const file of chosen) {
      const answer = await upload(file);
      if (answer.error) return complain(answer.error);
      Object.assign(found, answer, { files: { ...found.files, ...answer.files } });
    }
    return found;
  } finally {
    main.classList.remove("waiting");
  }
}

// A study, a model with any files that it names, or data.
export async function takeFiles(chosen) {
  const { files, text } = (await uploadAll(chosen)) ?? {};
  if (!files) return;
  const { work } = state;
  const names = Object.keys(files);
  if (names.some((name) => name.endsWith(".toml"))) return openStudy({ files });
  Object.assign(work.files, files);
  if (text !== undefined) return useModel(text);
  const name = names.find((each) => !work.model.includes(`"${each}"`));
  if (name && name !== work.data) {
    if (!work.model.includes(`"${work.data}"`)) delete work.files[work.data];
    Object.assign(work, { data: name, reading: {} });
    delete work.options.fit?.observe;
  }
  save();
  go(name ? "data" : "model");
}

export function startScreen(main) {
  const titles = Object.fromEntries(setup.models.map((each) => [each.name, each.title]));
  const models = select(Object.keys(titles), "seir", () => {}, { blank: "", label: (name) => titles[name], "aria-label": _("A library model") });
  const way = (title, hint, ...controls) => h("div.card", {}, h("h2", {}, title), h("p.hint", {}, hint), controls);
  const blank = `title: ${_("My model")}\ntime: day\n\n# ${_("Write values, flows and initial values, in any order.")}\n`;
  show(
    main,
    heading(_("From a model and case counts to a report"), _("Everything stays on this computer. Drop a file anywhere on the page, or choose a way to start.")),
    h(
      "div.ways",
      {},
      way(_("A data file"), _("As you downloaded it: TabNet, InfoDengue, SINAN, CSV or Excel."), fileButton(_("Choose a file"), takeFiles, ".primary")),
      way(_("A library model"), "", models, button(_("Use this model"), () => useModel(setup.models.find((each) => each.name === models.value).text))),
      way(_("A blank model"), _("Write your own, as on a whiteboard."), button(_("Write a model"), () => useModel(blank))),
      way(_("A saved study or model"), _("A study's zip, a study with its files, or a .surto file."), fileButton(_("Open"), takeFiles)),
    ),
    h("h2", {}, _("Gallery of studies")),
    h(
      "div.gallery",
      {},
      setup.studies.map(({ name, title, question }) =>
        button([h("img", { src: `gallery/${name}.png`, alt: "" }), h("b", {}, title), h("small", {}, question)], () => openStudy({ name })),
      ),
    ),
  );
}
