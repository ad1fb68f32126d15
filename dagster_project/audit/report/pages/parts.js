// Building blocks. Text only ever goes in as text nodes, so no name in the data can become markup.
"use strict";

const pages = {};
const loaded = new Map();
const PAGE_ROWS = 200;

function ucapData(name, body) {
  loaded.get(name).resolve(body);
}

function load(name) {
  if (!name) return Promise.resolve({});
  if (!loaded.has(name)) {
    const entry = {};
    entry.promise = new Promise((resolve, reject) => {
      entry.resolve = resolve;
      const script = el("script", { src: `data/${name}.js` });
      script.onerror = () => reject(new Error(`data/${name}.js is missing. Copy the whole folder.`));
      document.head.append(script);
    });
    loaded.set(name, entry);
  }
  return loaded.get(name).promise;
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const address = (...parts) => "#/" + parts.map(encodeURIComponent).join("/");
const link = (text, ...parts) => el("a", { href: address(...parts) }, text);
const note = (...text) => el("p", { class: "note" }, text);
const alertBox = (...text) => el("p", { class: "alert" }, text);
const heading = (text) => el("h2", {}, text);
const title = (text, ...below) => [el("h1", {}, text), note(below)];
const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
const distinct = (rows, column) => [...new Set(rows.map((row) => row[column]))];

function formula(text, ...cited) {
  return el("div", { class: "formula" }, text, el("span", { class: "source" }, cited.filter(Boolean).join(" · ")));
}

function records(table, wanted = {}) {
  if (!table) return [];
  const tests = Object.entries(wanted).map(([name, value]) => [table.columns.indexOf(name), value]);
  return table.rows
    .filter((row) => tests.every(([index, value]) => row[index] === value))
    .map((row) => Object.fromEntries(table.columns.map((name, index) => [name, row[index]])));
}

function digits(value, least = 0, most = 6) {
  if (value === null) return "missing";
  return value.toLocaleString("en-US", { minimumFractionDigits: least, maximumFractionDigits: most });
}

function shown(value, column) {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return value;
  if (/usd/.test(column)) return digits(value, 2, 2);
  if (/factor$|_mwh$|^eford$|^share$/.test(column)) return digits(value, 4, 4);
  return /(^|_)[km]w$/.test(column) ? digits(value, 1, 1) : digits(value);
}

const WORDS = { kw: "kW", mw: "MW", mwh: "MWh", usd: "$", acl: "ACL", ucap: "UCAP", icap: "ICAP", cbl: "CBL",
  rip: "RIP", dsasp: "DSASP", lse: "LSE", eford: "EFORd", id: "", is: "" };

function label(column) {
  const text = column.split("_").map((word) => WORDS[word] ?? word).join(" ").trim();
  return /^[a-z](?![A-Z])/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

// `links` gives a column's address for a row. `marked` picks the rows to shade. Empty columns are left out.
function table(rows, columns, { links = {}, marked = () => false } = {}) {
  if (!rows.length) return note("None.");
  const names = columns.split(" ").filter((name) => rows.some((row) => row[name] !== null && row[name] !== undefined));
  const style = (name) => {
    if (rows.some((row) => typeof row[name] === "number")) return "number";
    if (/sources?$/.test(name)) return "source";
    return rows.every((row) => String(row[name]).length < 26) ? "short" : "";
  };
  const styles = Object.fromEntries(names.map((name) => [name, style(name)]));
  const cell = (row, name) => {
    const text = shown(row[name], name);
    const target = row[name] !== null && links[name]?.(row);
    return el("td", { class: styles[name] }, target ? link(text, ...target) : text);
  };
  const body = el("tbody");
  const more = el("button", {}, "Show more");
  const filter = rows.length > 60 && el("input", { type: "search", placeholder: `Filter ${digits(rows.length)} rows` });
  let limit = PAGE_ROWS;
  const draw = () => {
    const wanted = filter ? filter.value.toLowerCase() : "";
    const found = rows.filter((row) => names.some((name) => String(row[name] ?? "").toLowerCase().includes(wanted)));
    const line = (row) => el("tr", { class: marked(row) ? "marked" : "" }, names.map((name) => cell(row, name)));
    body.replaceChildren(...found.slice(0, limit).map(line));
    more.hidden = found.length <= limit;
  };
  more.onclick = () => { limit += 5 * PAGE_ROWS; draw(); };
  if (filter) filter.oninput = draw;
  draw();
  const head = names.map((name) => el("th", { class: styles[name] === "number" ? "number" : "" }, label(name)));
  return el("div", { class: "scroll" }, filter, el("table", {}, el("thead", {}, el("tr", {}, head)), body), more);
}
