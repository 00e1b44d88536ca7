// The form: built from the command's definitions, and kept in step with the URL.
import { byId, element, say } from "./dom.js";

const { groups, algorithms } = await (await fetch(new URL("form.json", import.meta.url))).json();
const FIRST_ALGORITHM = "CRC-32/ISO-HDLC";
const parameters = [...document.querySelectorAll("[data-parameter]")];
const keyOf = (field) => field.flag.slice(2);
const idOf = (field) => `option-${keyOf(field)}`;
const plain = (name) => name.toLowerCase().replaceAll(/[^a-z0-9]/g, "");

export const algorithm = () => byId("algorithm").value.trim();

function control(field) {
  const id = idOf(field);
  if (field.switch) return element("input", { id, type: "checkbox" });
  if (!field.choices) return element("input", { id, placeholder: field.default || field.hint, spellcheck: false });
  const unset = new Option(field.default ?? "any", "");
  const others = field.choices.filter((choice) => choice !== unset.text);
  return element("select", { id }, unset, ...others.map((choice) => new Option(choice)));
}

function row(field) {
  const id = idOf(field);
  const input = control(field);
  input.setAttribute("aria-describedby", `${id}-help ${id}-message`);
  const label = element("label", { htmlFor: id }, element("code", {}, field.flag));
  return element(
    "div",
    { className: "field" },
    ...(field.switch ? [element("span", {}, input, " ", label)] : [label, input]),
    element("small", { id: `${id}-help` }, field.help + (field.repeats ? ", with spaces between" : "")),
    element("p", { id: `${id}-message`, className: "message", ariaLive: "polite" }),
  );
}

for (const group of groups) {
  group.element = element(
    "details",
    { open: !group.about || group.kind === "bloom" },
    element("summary", {}, group.title),
    element("small", {}, group.about ?? ""),
    element("div", { className: "fields" }, ...group.fields.map(row)),
  );
  byId("options").append(group.element);
}
const names = ["bloom", ...algorithms.flatMap(({ name, aliases }) => [name, ...aliases])];
byId("algorithms").append(...names.map((name) => new Option(name)));

function applies(group) {
  return group.kind === "any" || (group.kind === "bloom") === (plain(algorithm()) === "bloom");
}

// The options that are set, as [field, value]. A switch's value is null.
function settings() {
  return groups.filter(applies).flatMap((group) => group.fields).flatMap((field) => {
    const input = byId(idOf(field));
    if (field.switch) return input.checked ? [[field, null]] : [];
    const values = field.repeats ? input.value.split(/\s+/) : [input.value.trim()];
    return values.filter(Boolean).map((value) => [field, value]);
  });
}

// What follows `hashfab export`. Nothing typed can turn into an option of its own.
export function exportArguments(...more) {
  const options = settings().flatMap(([{ flag }, value]) => {
    if (value === null) return [flag];
    return value.startsWith("-") ? [`${flag}=${value}`] : [flag, value];
  });
  return withAlgorithm(...options, ...more);
}

export function withAlgorithm(...options) {
  return algorithm().startsWith("-") ? [...options, "--", algorithm()] : [algorithm(), ...options];
}

// The ids of the fields that are set, each with the words by which a message would name it.
export const setFields = () => settings().map(([field]) => [idOf(field), keyOf(field).replaceAll("-", " ")]);

export function clearMessages() {
  for (const id of ["algorithm", ...groups.flatMap((group) => group.fields).map(idOf)]) say(id);
}

function showParameters() {
  const named = ({ name, aliases }) => [name, ...aliases].some((each) => plain(each) === plain(algorithm()));
  const typed = Object.fromEntries([...algorithm().matchAll(/(\w+)=(\S+)/g)].map((pair) => pair.slice(1)));
  const known = algorithms.find((entry) => entry.poly && named(entry)) ?? typed;
  for (const input of parameters) {
    const value = known[input.dataset.parameter] ?? "";
    if (input.type === "checkbox") input.checked = String(value) === "true";
    else input.value = value;
  }
}

function takeParameters() {
  const valueOf = (input) => (input.type === "checkbox" ? String(input.checked) : input.value.trim());
  const given = parameters.filter(valueOf).map((input) => `${input.dataset.parameter}=${valueOf(input)}`);
  byId("algorithm").value = given.join(" ");
}

export function writeUrl() {
  for (const group of groups) group.element.hidden = !applies(group);
  const pairs = settings().map(([field, value]) => [keyOf(field), value ?? "on"]);
  history.replaceState(null, "", `?${new URLSearchParams([["algorithm", algorithm()], ...pairs])}${location.hash}`);
}

export function readUrl() {
  const query = new URLSearchParams(location.search);
  byId("algorithm").value = query.get("algorithm") ?? FIRST_ALGORITHM;
  showParameters();
  for (const group of groups) {
    for (const field of group.fields) {
      const input = byId(idOf(field));
      let value = query.getAll(keyOf(field)).join(" ");
      if (field.choices && value === String(field.default)) value = "";
      // A choice that does not exist is kept, so that the command can say what is wrong with it.
      if (field.choices && value && !field.choices.includes(value)) input.append(new Option(value));
      if (field.switch) input.checked = query.has(keyOf(field));
      else input.value = value;
      if (value) group.element.open = true;
    }
  }
}

// This page's address for the core that `hashfab export WORDS` makes.
export function urlFor([name, ...words]) {
  const query = new URLSearchParams({ algorithm: name });
  for (const [at, word] of words.entries()) {
    const next = words[at + 1] ?? "--";
    if (word.startsWith("--")) query.append(word.slice(2), next.startsWith("--") ? "on" : next);
  }
  return `?${query}#core`;
}

byId("algorithm").addEventListener("input", showParameters);
byId("parameters").addEventListener("input", takeParameters);
byId("options").addEventListener("submit", (event) => event.preventDefault());
