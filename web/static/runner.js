// Sends commands to the worker one at a time, and shows what it is doing.
import { byId } from "./dom.js";

const waiting = new Map(); // by topic: only the newest job of each is worth running
let worker = null;
let current = null;

function show(text) {
  byId("status").textContent = text;
  byId("progress").hidden = byId("stop").hidden = !current;
}

function finish(reply) {
  current?.resolve(waiting.has(current.topic) ? null : reply);
  current = null;
  next();
}

function abandon(reason) {
  worker.terminate();
  worker = null;
  finish({ code: 2, out: "", err: reason, files: {} });
}

function startWorker() {
  worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onerror = () => abandon("hashfab did not load. Reload the page to try again.");
  worker.onmessage = ({ data }) => {
    if (data.loading) show(data.loading);
    else if (data.running) show(current.doing);
    else if (data.failed) abandon(`hashfab failed in this browser: ${data.failed}`);
    else finish(data.reply);
  };
}

function next() {
  if (current) return;
  current = waiting.values().next().value ?? null;
  show(current ? current.doing : "Ready");
  if (!current) return;
  waiting.delete(current.topic);
  if (!worker) startWorker();
  worker.postMessage(current.request);
}

// Resolves to {code, out, err, files}, or to null if a later job on the topic has replaced this one.
export function run(topic, doing, argv, files = {}) {
  return new Promise((resolve) => {
    waiting.get(topic)?.resolve(null);
    waiting.set(topic, { topic, doing, resolve, request: { argv, files } });
    next();
  });
}

byId("stop").addEventListener("click", () => abandon("Stopped."));
