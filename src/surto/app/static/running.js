// The frame of every screen that runs something: settings, progress with a way to cancel, and the result.
import { button, empty, h, problem, served, show } from "./page.js";
import { startJob } from "./server.js";
import { inputsOf, state } from "./state.js";
import { _ } from "./words.js";

export const findings = (texts) => texts.length > 0 && h("div.findings", {}, texts.map((text) => served(text, "p")));

const analysisResult = (result) => h("div.result", {}, findings([result.finding].filter(Boolean)), served(result.html));

export function runner(kind, label, { inputs = () => inputsOf(kind), request, shown = analysisResult, extra } = {}) {
  const [bar, what, status, holder] = [h("progress"), h("small"), h("div", { "aria-live": "polite" }), h("div")];
  const run = h("button.primary", { type: "submit" }, label);
  const cancel = button(_("Cancel"), () => state.jobs[kind] && (state.jobs[kind].isCancelled = true));
  const start = () => startJob(kind, inputs(), ...(request?.() ?? ["analysis", { kinds: [kind] }]));
  let drawn = null;
  const update = () => {
    const [job, result = {}] = [state.jobs[kind], state.results[kind]];
    const isStale = result.inputs && result.inputs !== inputs();
    bar.hidden = cancel.hidden = !job;
    what.textContent = job ? (job.what ?? _("Working…")) : "";
    if (job?.fraction) bar.value = job.fraction;
    else bar.removeAttribute("value");
    show(status, !job && [problem(result.error), isStale && h("p.warning", {}, _("The inputs have changed since this result. Run it again."))]);
    holder.classList.toggle("waiting", Boolean(job || isStale));
    if (drawn === (drawn = result.inputs && result)) return;
    show(holder, result.inputs ? [extra?.(result), shown(result)] : empty(_("The result appears here.")));
  };
  const frame = (...controls) => {
    const onsubmit = (event) => {
      event.preventDefault();
      start();
    };
    const actions = h("div.actions", {}, h("div.row", {}, run, cancel), bar, what);
    const element = h("div.columns", {}, h("form.card", { onsubmit }, controls, actions), h("div.card", {}, status, holder));
    const listen = ({ detail }) => {
      if (!element.isConnected) return window.removeEventListener("job", listen);
      if (detail !== kind) return;
      update();
      if (!state.jobs[kind]) window.scrollTo(0, 0);
    };
    window.addEventListener("job", listen);
    update();
    return element;
  };
  return { frame, update, start };
}
