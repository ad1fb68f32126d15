// Reading the report's data, and noticing that a newer report has taken its place in the folder.
"use strict";

const CHECK_MS = 20_000;
const RETRY_MS = 1000;
const loaded = new Map();
let shownEdition;

class BeingWritten extends Error {}

function ucapData(name, body) {
  document.currentScript.body = body;
}

// A data file as it is now, past any cache. It is null while a report is being written, and undefined if it is missing.
// A page on disk may not fetch a file, but it may load a script.
function read(name) {
  return new Promise((resolve) => {
    const script = el("script", { src: `data/${name}.js?${Math.random().toString(36).slice(2)}` });
    script.onload = script.onerror = () => {
      script.remove();
      resolve(script.body);
    };
    document.head.append(script);
  });
}

async function load(name) {
  if (!name) return {};
  if (loaded.has(name)) return loaded.get(name);
  const body = await read(name);
  if (body) return loaded.set(name, body).get(name);
  const latest = await read("edition");
  if (body === null || latest === null || isNewer(latest)) throw new BeingWritten();
  throw new Error(`data/${name}.js is missing. Copy the whole folder.`);
}

const isNewer = (latest) => Boolean(latest && shownEdition) && latest.edition !== shownEdition;

function announce(...text) {
  const box = document.querySelector("#renewal");
  const message = text[0] ? el("p", {}, text) : "";
  if (box.textContent !== (message.textContent ?? "")) box.replaceChildren(message);
}

// The address stays, so the same page of the newer report opens.
function openNewer() {
  history.replaceState({ isRenewed: true }, "");
  location.reload();
}

// It only tells. The page that someone is reading changes when they ask, or follow a link.
async function checkForNewer() {
  const latest = await read("edition");
  if (!isNewer(latest)) return false;
  const button = el("button", {}, "Show it");
  button.onclick = openNewer;
  announce(`A newer report exists, as of ${latest.as_of.slice(0, 16)}. `, button);
  return true;
}
