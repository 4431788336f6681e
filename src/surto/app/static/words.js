// The language, and numbers as it writes them.
import { state } from "./state.js";

export const setup = { messages: {} }; // from the server

export const _ = (message) => setup.messages[message] ?? message;

export const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_whole, name) => values[name]);

const isPortuguese = () => state.language === "pt";

// With no thousands mark, so that it can be typed back.
export function typed(number, digits = 12) {
  const text = String(Number(number.toPrecision(digits)));
  return isPortuguese() ? text.replace(".", ",") : text;
}

// Either decimal mark is taken. Only the language's own thousands mark, in threes, is one.
export function numberIn(text) {
  const grouped = isPortuguese() ? /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ : /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
  const bare = text.trim();
  const plain = (grouped.test(bare) ? bare.replaceAll(isPortuguese() ? "." : ",", "") : bare).replace(",", ".");
  return /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : null;
}

export function dateIn(text) {
  const parts = isPortuguese() && /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(text.trim());
  return parts ? `${parts[3]}-${parts[2].padStart(2, "0")}-${parts[1].padStart(2, "0")}` : text;
}

export const choiceLabel = (choice) =>
  new Map([
    ["*", _("All, added up")],
    ["new", _("new cases")],
    ["cumulative", _("a running total")],
    ["current", _("people ill at the time")],
    ["rows", _("one row for each case")],
    ["day", _("day")],
    ["week", _("week")],
    ["month", _("month")],
    ["year", _("year")],
    ["day-first", _("day first (31/12)")],
    ["month-first", _("month first (12/31)")],
    ["year-first", _("year first")],
    ["point", _("decimal point (1,234.5)")],
    ["comma", _("decimal comma (1.234,5)")],
    ["sum", _("add them up")],
    ["last", _("keep the last")],
    ["keep", _("keep them")],
    ["zero", _("take as zero")],
    ["earlier", _("take from the periods before")],
    ["missing", _("leave as missing")],
    ["interpolate", _("interpolate")],
    ["least-squares", _("least squares")],
    ["poisson", "Poisson"],
    ["negative-binomial", _("negative binomial")],
    ["profile", _("profile likelihood")],
    ["posterior", _("Bayesian posterior")],
    ["none", _("none")],
    ["steps", _("in steps")],
    ["smooth", _("smoothly")],
    ["increases", _("its increases")],
    ["as-is", _("as it is")],
  ]).get(choice) ?? choice;
