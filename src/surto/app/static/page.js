// Pieces of the page. Text is always set as text; only `served` takes HTML, which the server has escaped.
import { _ } from "./words.js";

export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.flat(3).filter((child) => child || child === 0));
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "list" || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  return element;
}

export const show = (parent, ...children) => parent.replaceChildren(...children.flat(3).filter(Boolean));

// Here an option has no dashes before it.
export const prose = (text) => text.split("`").map((part, place) => (place % 2 ? h("code", {}, part.replaceAll(/(^| )--/g, "$1")) : part));

export const problem = (text) => text && h("p.error", { role: "alert" }, prose(text));

export const empty = (text, ...more) => h("p.empty", {}, text, " ", more);

export const heading = (title, lead) => [h("h1", {}, title), h("p.lead", {}, lead)];

export const button = (label, onclick, style = "") => h(`button${style}`, { type: "button", onclick }, label);

export const download = (label, address, style = "") => h(`a${style}`, { href: address, download: "" }, label);

export function served(html, selector = "div.result") {
  const element = h(selector, { innerHTML: html });
  for (const code of element.querySelectorAll("code")) code.textContent = code.textContent.replaceAll(/(^| )--/g, "$1");
  for (const number of element.querySelectorAll("figcaption > b, .caption > b")) number.remove();
  for (const figure of element.querySelectorAll("figure")) {
    const [svg, png] = figure.querySelector("img").getAttribute("src").split("#");
    figure.querySelector("figcaption").append(download("PNG", png), download("SVG", svg));
  }
  return element;
}

export function fileButton(label, take, style = "") {
  const onchange = () => input.files.length && take([...input.files]).finally(() => (input.value = ""));
  const input = h("input", { type: "file", multiple: true, hidden: true, onchange });
  return [button(label, () => input.click(), style), input];
}

export const needsModel = () => h("div.card", {}, empty(_("This needs a model with no mistakes."), h("a", { href: "#model" }, _("Go to the model"))));

export const needsData = () => h("div.card", {}, empty(_("This needs data that Surto has understood."), h("a", { href: "#data" }, _("Go to the data"))));

export function go(screen) {
  if (location.hash === `#${screen}`) window.dispatchEvent(new Event("hashchange"));
  else location.hash = screen;
}
