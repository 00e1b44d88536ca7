// The generator page: a core from the form, a checksum of pasted bytes, and `identify`.
import { makeCore } from "./core.js";
import { afterTyping, byId, element, say } from "./dom.js";
import { algorithm, readUrl, urlFor, withAlgorithm } from "./options.js";
import { run } from "./runner.js";

async function sum() {
  byId("summed-with").textContent = algorithm();
  const text = byId("bytes").value;
  const reply = text.trim() ? await run("sum", "Summing", ["sum", ...withAlgorithm(`--hex=${text}`, "--json")]) : { err: "" };
  if (!reply || text !== byId("bytes").value) return;
  say("bytes", reply.err, Boolean(reply.code));
  byId("sum").value = reply.code === 0 ? `0x${JSON.parse(reply.out)[0].value}` : "";
}

function refresh(event) {
  makeCore(event);
  sum();
}

// A line of identify's report. One that suggests a core becomes a link to it.
function reportLine(line) {
  const [, indent, command, rest] = line.match(/^(\s*)(hashfab export (.*))$/) ?? [];
  if (!command) return [`${line}\n`];
  const words = rest.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
  const link = element("a", { href: urlFor(words) }, command);
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault(); // to keep Python loaded and the frames in place
    history.pushState(null, "", link.href);
    readUrl();
    refresh();
    byId("algorithm").focus();
    byId("core").scrollIntoView();
  });
  return [indent, link, "\n"];
}

async function identify(event) {
  event.preventDefault();
  const reply = await run("identify", "Searching", ["identify", "--file", "frames"], { frames: byId("frames").value });
  if (!reply) return;
  say("frames", reply.err, reply.code > 1);
  byId("identified").hidden = !reply.out;
  byId("identified").replaceChildren(...reply.out.trimEnd().split("\n").flatMap(reportLine));
}

byId("options").addEventListener("input", afterTyping(refresh));
byId("bytes").addEventListener("input", afterTyping(sum));
byId("identify-form").addEventListener("submit", identify);
addEventListener("popstate", () => {
  readUrl();
  refresh();
});
readUrl();
refresh();
