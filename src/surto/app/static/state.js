// All of a tab's work. It lives in sessionStorage, which survives a reload and which no other tab sees.

const blank = () => ({
  work: { title: "", model: "", values: {}, files: {}, data: "", reading: {}, options: {}, by_fit: {} },
  known: null, // what the last sound model has: its parameters, flows and so on
  understood: null, // the data
  results: {}, // each with the `inputs` that it came from
  jobs: {},
  kept: {},
  pins: [],
  view: {},
  study: null, // one that was opened, as it is
});

export const state = { ...blank(), language: "", ...JSON.parse(sessionStorage.getItem("surto") ?? "{}") };

export function save() {
  try {
    sessionStorage.setItem("surto", JSON.stringify(state));
  } catch {
    // When there is no room, results can be computed again, and the work cannot.
    sessionStorage.setItem("surto", JSON.stringify({ ...state, results: {}, pins: [], understood: null }));
  }
}

export function startAfresh(parts) {
  Object.assign(state, blank(), parts);
  save();
}

export const optionsOf = (kind) => (state.work.options[kind] ??= {});

// What a result depends on, to tell when it is out of date.
export function inputsOf(kind) {
  const { model, values, files, data, reading, by_fit } = state.work;
  const own = optionsOf(kind);
  const ofData = [files[data], reading];
  const ofModel = [model, files, Object.entries(values).filter(([name]) => !(name in (own.free ?? {})))];
  const parts = { fit: [ofData, ofModel], scenarios: ofModel, analyze: ofModel, simulate: ofModel }[kind] ?? ofData;
  return JSON.stringify([state.language, own, by_fit[kind] ? inputsOf("fit") : parts]);
}
