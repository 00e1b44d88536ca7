// Runs hashfab's command line in Pyodide, off the page's thread. See bridge.py for the messages.
import { loadPyodide } from "./pyodide/pyodide.mjs";

async function start() {
  postMessage({ loading: "Loading Python" });
  const [pyodide, archive] = await Promise.all([
    loadPyodide(),
    fetch(new URL("hashfab.zip", import.meta.url)).then((reply) => reply.arrayBuffer()),
  ]);
  postMessage({ loading: "Loading hashfab" });
  pyodide.unpackArchive(archive, "zip", { extractDir: "/packages" });
  return pyodide.runPython("import sys; sys.path.append('/packages'); import bridge; bridge.run");
}

const started = start();

onmessage = async ({ data }) => {
  try {
    const run = await started;
    postMessage({ running: true });
    postMessage({ reply: JSON.parse(run(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ failed: String(error).trim().split("\n").at(-1) });
  }
};
