// Building blocks. Text only ever goes in as text nodes, so no name in the data can become markup.
"use strict";

const pages = {};
const siteNames = new Map();
const aggregationIds = new Set();
const PAGE_ROWS = 200;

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
// Null if a part is unknown.
const sum = (rows, column) => rows.some((row) => row[column] === null) ? null : rows.reduce((total, row) => total + row[column], 0);
const site = (id) => siteNames.get(id) && siteNames.get(id) !== id ? `${id} ${siteNames.get(id)}` : id;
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
  if (value === null) return "unknown";
  return value.toLocaleString("en-US", { minimumFractionDigits: least, maximumFractionDigits: most, signDisplay: "negative" });
}

const kw = (value) => digits(value, 0, 1);
const dollars = (value, places = 2) => value === null ? "unknown" : `$${digits(value, places, places)}`;
// For `drawn`: columns that are multiplied, with the digits that the product needs.
const inFull = (least, columns) => Object.fromEntries(columns.split(" ").map((name) => [name, (row) => row[name] === null ? "" : digits(row[name], least)]));
const signed = (value, places) => (Number(value?.toFixed(places)) > 0 ? "+" : "") + digits(value, places, places);

function shown(value, column) {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return value;
  if (column === "delivered_share") return `${digits(100 * value, 0, 0)}%`;
  if (/change(_mw)?$/.test(column)) return signed(value, column === "factor_change" ? 4 : 3);
  if (/usd/.test(column)) return digits(value, 2, 2);
  if (/factor$|^factor_|^eford$|^share$/.test(column)) return digits(value, 4, 4);
  if (/_mwh$/.test(column)) return digits(value, 3, 3);
  return /(^|_)[km]w$/.test(column) ? digits(value, 1, 1) : digits(value);
}

const WORDS = { kw: "kW", mw: "MW", mwh: "MWh", usd: "$", acl: "ACL", ucap: "UCAP", icap: "ICAP", cbl: "CBL",
  rip: "RIP", dsasp: "DSASP", dmnc: "DMNC", lse: "LSE", eford: "EFORd", id: "", is: "" };

function label(column) {
  const text = column.split("_").map((word) => WORDS[word] ?? word).join(" ").trim();
  return /^[a-z](?![A-Z])/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

const byText = new Intl.Collator("en-US", { numeric: true }).compare;

// By one column. Blanks come last in both directions, and equal rows keep their order.
function sortedRows(rows, { column, isDescending }) {
  const isBlank = (row) => row[column] === null || row[column] === undefined;
  const compare = (a, b) => typeof a === "string" ? byText(a, b) : a - b;
  return rows.toSorted((a, b) =>
    isBlank(a) || isBlank(b) ? isBlank(a) - isBlank(b) : (isDescending ? -1 : 1) * compare(a[column], b[column]));
}

// `links` gives a column's address for a row, `labels` its heading, and `drawn` its cell. `marked` picks the rows to shade.
// Empty columns are left out unless `kept`, and a site's name follows its ID.
// A heading sorts all the rows by its column. `order` is how they are sorted at first, if not as they come.
function table(rows, columns, { links = {}, labels = {}, drawn = {}, marked = () => false, kept = "", pageRows = PAGE_ROWS, order } = {}) {
  if (!rows.length) return note("None.");
  const id = columns.match(/\b(resource_id|subject)\b/)?.[0];
  if (id) for (const row of rows) row.site = id === "subject" && aggregationIds.has(row[id]) ? null : siteNames.get(row[id]) ?? null;
  const names = (id ? columns.replace(id, `${id} site`) : columns).split(" ")
    .filter((name) => kept.split(" ").includes(name) || rows.some((row) => row[name] !== null && row[name] !== undefined));
  const style = (name) => {
    if (rows.some((row) => typeof row[name] === "number")) return "number";
    if (/(^|_)sources?$/.test(name)) return "source";
    const longest = rows.reduce((most, row) => Math.max(most, String(row[name]).length), 0);
    return longest < 26 ? "short" : longest > 70 ? "long" : "text";
  };
  const styles = Object.fromEntries(names.map((name) => [name, style(name)]));
  const labelOf = (name) => labels[name] ?? label(name);
  const isProse = names.some((name) => styles[name] === "long" && name !== "remark");
  const cell = (row, name) => {
    const text = drawn[name]?.(row) ?? shown(row[name], name);
    const target = row[name] !== null && links[name]?.(row);
    return el("td", { class: name === "site" ? "site" : styles[name], "data-label": labelOf(name) }, target ? link(text, ...target) : text);
  };
  const body = el("tbody");
  const more = el("button");
  const filter = rows.length > 60 && el("input", { type: "search", placeholder: `Filter ${digits(rows.length)} rows`, "aria-label": "Filter" });
  const head = names.map((name) => {
    const sorter = rows.length > 1 && el("button", { title: "Sort by this column" }, labelOf(name));
    if (sorter) sorter.onclick = () => {
      order = { column: name, isDescending: order?.column === name ? !order.isDescending : styles[name] === "number" };
      draw();
    };
    return el("th", { class: styles[name] === "number" ? "number" : "", scope: "col" }, sorter || labelOf(name));
  });
  let limit = pageRows;
  const draw = () => {
    const wanted = filter ? filter.value.toLowerCase() : "";
    const found = rows.filter((row) => names.some((name) => String(row[name] ?? "").toLowerCase().includes(wanted)));
    const line = (row) => el("tr", { class: marked(row) === "urgent" ? "urgent" : marked(row) ? "marked" : "" }, names.map((name) => cell(row, name)));
    body.replaceChildren(...(order ? sortedRows(found, order) : found).slice(0, limit).map(line));
    for (const each of head) each.removeAttribute("aria-sort");
    head[names.indexOf(order?.column)]?.setAttribute("aria-sort", order.isDescending ? "descending" : "ascending");
    more.hidden = found.length <= limit;
    more.textContent = `Show more (${digits(found.length - limit)} left)`;
  };
  more.onclick = () => { limit += 5 * PAGE_ROWS; draw(); };
  if (filter) filter.oninput = draw;
  draw();
  return el("div", {}, filter, el("div", { class: "scroll" }, el("table", { class: isProse ? "prose" : "" }, el("thead", {}, el("tr", {}, head)), body)), more);
}
