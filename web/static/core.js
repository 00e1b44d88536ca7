// `hashfab export`: the core that the form describes, and its test bench.
import { byId, element, say } from "./dom.js";
import { clearMessages, exportArguments, setFields, withAlgorithm, writeUrl } from "./options.js";
import { run } from "./runner.js";

const EXTENSIONS = { verilog: ".v", vhdl: ".vhd" };
let core = null; // what `export --json` gave
let shown = null; // the file on show: {name, text}

const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`);
const wantsBench = () => document.querySelector("[name=file]:checked").value === "bench";
const fileName = (suffix = "") => core.name + suffix + EXTENSIONS[core.language];

function showCommand(...more) {
  byId("command").textContent = ["hashfab", "export", ...exportArguments(...more)].map(quoted).join(" ");
}

function showFile(file) {
  shown = file;
  byId("hdl").textContent = file?.text ?? "";
  byId("copy").disabled = byId("download").disabled = !file;
  byId("copy").textContent = "Copy";
}

// The field that a refusal is about: the one that it names first, or else the one last changed.
async function culprit(message, changed) {
  const alone = await run("algorithm", "Checking", ["export", ...withAlgorithm("--json")]);
  if (alone?.err === message) return "algorithm";
  const words = ` ${message.toLowerCase().replaceAll(/[^a-z0-9]+/g, " ")} `;
  const named = setFields().filter(([, name]) => words.includes(` ${name} `));
  if (named.some(([id]) => id === changed)) return changed;
  named.sort(([, one], [, other]) => words.indexOf(` ${one} `) - words.indexOf(` ${other} `));
  return named[0]?.[0] ?? (changed?.startsWith("option-") ? changed : "algorithm");
}

function describe() {
  const latency = `${core.latency} ${core.latency === 1 ? "cycle" : "cycles"}`;
  const facts = Object.entries({ ...core.facts, Latency: latency }).flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]);
  byId("facts").replaceChildren(...facts);
  const cells = (port) => [element("code", {}, port.name), port.direction, port.width, port.meaning];
  byId("ports").replaceChildren(...core.ports.map((port) => element("tr", {}, ...cells(port).map((cell) => element("td", {}, cell)))));
}

async function showChosenFile() {
  const about = core;
  const output = ["-o", fileName()];
  if (!wantsBench()) {
    showCommand(...output);
    return showFile({ name: fileName(), text: core.hdl });
  }
  const name = fileName("_tb");
  showFile(null);
  showCommand(...output, "--testbench", name);
  const reply = await run("bench", "Writing the test bench", ["export", ...exportArguments(...output, "--testbench", name)]);
  if (!reply || about !== core || !wantsBench()) return;
  if (reply.code) byId("hdl").textContent = reply.err;
  else showFile({ name, text: reply.files[name] });
}

let newest = 0;

export async function makeCore(event) {
  const turn = ++newest;
  writeUrl();
  showCommand();
  core = null;
  byId("result").ariaBusy = byId("copy").disabled = byId("download").disabled = true;
  const reply = await run("core", "Making the core", ["export", ...exportArguments("--json")]);
  const place = reply?.code && reply.err.startsWith("hashfab:") ? await culprit(reply.err, event?.target.id) : null;
  if (turn !== newest) return;
  clearMessages();
  byId("made").hidden = Boolean(reply.code);
  byId("refused").textContent = reply.code ? (place ? "No core: see the message in the form." : reply.err) : "";
  if (place || !reply.code) say(place ?? "algorithm", reply.err, Boolean(place));
  if (!reply.code) {
    core = JSON.parse(reply.out);
    describe();
    await showChosenFile();
  }
  if (turn === newest) byId("result").ariaBusy = false;
}

for (const choice of document.getElementsByName("file")) {
  choice.addEventListener("change", () => core && showChosenFile());
}

byId("copy").addEventListener("click", async () => {
  try {
    await navigator.clipboard.writeText(shown.text);
    byId("copy").textContent = "Copied";
  } catch {
    // There is no clipboard on a page served by plain HTTP.
    getSelection().selectAllChildren(byId("hdl"));
    byId("copy").textContent = "Selected: press Ctrl+C";
  }
});

byId("download").addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([shown.text], { type: "text/plain" }));
  element("a", { href, download: shown.name }).click();
  URL.revokeObjectURL(href);
});
