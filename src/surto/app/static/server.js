import { save, state } from "./state.js";
import { _, fill, setup } from "./words.js";

// An answer has an `error` if anything went wrong. Nothing is thrown.
async function post(path, body) {
  try {
    const response = await fetch(`api/${path}`, { method: "POST", headers: { "X-Surto": state.language || "system" }, body });
    return await response.json();
  } catch {
    return { error: _("Surto is not answering. Start `surto app` again, and reload this page. Your work is kept.") };
  }
}

export const ask = (action, more = {}) => post(action, JSON.stringify({ work: state.work, ...more }));

export async function upload(file) {
  if (file.size > setup.most_upload) {
    const text = _("The file is over {size} MB. Zip it, or use the command line, which takes larger ones.");
    return { error: fill(text, { size: setup.most_upload / 2 ** 20 }) };
  }
  return post(`upload?name=${encodeURIComponent(file.name)}`, file);
}

// One request at a time, and of those that wait only the last, whose answer alone is marked as the latest.
export function latest(request, show) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        const answer = await request();
        await show(answer, !isWanted);
      }
    } finally {
      isRunning = false;
    }
  };
}

// A job goes on across screens and reloads. Each change in it is announced as a `job` event.
const announce = (kind) => window.dispatchEvent(new CustomEvent("job", { detail: kind }));

export async function startJob(kind, inputs, action, more) {
  if (state.jobs[kind]) return;
  const job = (state.jobs[kind] = { inputs });
  announce(kind);
  const answer = await ask(action, more);
  job.name = answer.job;
  save();
  await watchJob(kind, answer.error && answer);
}

export async function watchJob(kind, result) {
  const job = state.jobs[kind];
  while (!result) {
    const answer = await ask("watch", { work: {}, name: job.name, cancel: job.isCancelled || state.jobs[kind] !== job });
    result = answer.result ?? (answer.error && answer);
    Object.assign(job, { what: answer.what, fraction: answer.fraction });
    if (!result) announce(kind);
  }
  if (state.jobs[kind] !== job) return;
  delete state.jobs[kind];
  if (result.error || result.cancelled) {
    state.results[kind] = { ...state.results[kind], error: result.error ?? _("Cancelled.") };
  } else {
    state.results[kind] = { ...result, inputs: job.inputs };
    state.kept[kind] ??= true;
  }
  save();
  announce(kind);
}
