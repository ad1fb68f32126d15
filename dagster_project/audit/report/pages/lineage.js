// From file to offer: the main tables as a graph, and a page for every table.
"use strict";

// Each is [table, what it holds, column, row, the tables that lead to it]. An arrow is drawn only if dbt has such a path.
const TO_OFFER = [
  ["inputs.zone_load", "Zone load", 0, 0], ["inputs.peak_hours", "Posted peak hours", 0, 1],
  ["inputs.adjustments", "Adjustments", 0, 2], ["inputs.enrollments", "Enrollments", 0, 3], ["inputs.meter", "Meter readings", 0, 4],
  ["inputs.events", "Events and tests", 0, 5], ["inputs.responses", "Reported responses", 0, 6], ["inputs.sales", "Sales", 0, 7],
  ["inputs.posted_factors", "Posted factors", 0, 8], ["inputs.loss_factors", "Loss factors", 0, 9],
  ["inputs.parameters", "Accreditation", 0, 10], ["inputs.strike_prices", "Strike prices", 0, 11],
  ["peak_hours", "Peak hours", 1, 0.5, "inputs.zone_load inputs.peak_hours"],
  ["enrollment_status", "ACL, declared value", 2, 2.5, "peak_hours inputs.adjustments inputs.enrollments inputs.meter"],
  ["performance_hours", "Hourly performance", 3, 5, "enrollment_status inputs.meter inputs.events inputs.responses inputs.sales"],
  ["aggregation_factors", "Aggregation factor", 4, 6, "performance_hours inputs.posted_factors"],
  ["rip_factors", "RIP factor", 4, 7, "performance_hours inputs.posted_factors"],
  ["program_factors", "Program factor", 4, 8, "performance_hours inputs.posted_factors"],
  ["resource_ucap", "Resource UCAP", 5, 9, "enrollment_status aggregation_factors rip_factors program_factors inputs.loss_factors inputs.parameters"],
  ["aggregation_ucap", "The offer", 6, 10, "resource_ucap inputs.strike_prices"],
];
const TO_PAYMENT = [
  ["inputs.events", "Events and tests", 0, 0], ["inputs.enrollments", "Enrollments", 0, 1], ["inputs.meter", "Meter readings", 0, 2],
  ["inputs.responses", "Reported responses", 0, 3], ["inputs.lbmp", "Energy prices", 0, 4], ["inputs.strike_prices", "Strike prices", 0, 5],
  ["inputs.sales", "Sales", 0, 6], ["inputs.auction_prices", "Auction prices", 0, 7],
  ["calls", "Who was called", 1, 0.5, "inputs.events inputs.enrollments"],
  ["cbl_days", "Baseline days", 2, 1, "calls inputs.meter"],
  ["energy_reductions", "Energy reductions", 3, 2.5, "cbl_days inputs.meter inputs.responses"],
  ["energy_payments", "Energy payments", 4, 4, "energy_reductions inputs.lbmp inputs.strike_prices"],
  ["capacity_payments", "Capacity payments", 4, 6.5, "inputs.sales inputs.auction_prices"],
  ["statements", "The statement", 5, 5.25, "energy_payments capacity_payments"],
];

const inboxTables = new Set();
const fileOrTable = (name) => inboxTables.has(name) ? `${name.replace("inputs.", "inbox/")}/` : name;

async function loadLineage() {
  const tables = await load("lineage");
  for (const name in tables) if (tables[name].is_inbox) inboxTables.add(name);
  return tables;
}

function ancestors(tables, name, found = new Set()) {
  for (const parent of tables[name]?.parents ?? []) if (!found.has(parent)) ancestors(tables, parent, found.add(parent));
  return found;
}

// `nodes` are {name, text, x, y}, and `arrows` pairs of them. Pointing at a node marks its arrows.
function graph(about, nodes, arrows, [width, height]) {
  const lines = arrows.map(([from, to]) => {
    const [x1, y1, x2, y2] = [from.x + width, from.y + height / 2, to.x - 6, to.y + height / 2];
    const bend = Math.max(x1, x2 - (y2 - y1 > 200 ? 24 : 90));
    return svg("g", { class: "arrow" },
      svg("path", { class: "edge", d: `M${x1},${y1} H${bend} C${(bend + x2) / 2},${y1} ${(bend + x2) / 2},${y2} ${x2},${y2}` }),
      svg("path", { class: "head", d: `M${x2 - 1},${y2 - 4} l7,4 l-7,4 z` }));
  });
  const boxes = nodes.map((node) => {
    const { name, text, x, y, isChosen } = node;
    const box = svg("a", { href: address("table", name), class: isChosen ? "node chosen" : name.startsWith("inputs.") ? "node file" : "node" },
      svg("rect", { class: "box", x, y, width, height, rx: 5 }),
      text && svg("text", { x: x + 8, y: y + 15, class: "name" }, text),
      svg("text", { x: x + 8, y: y + height - (text ? 6 : 8) }, fileOrTable(name)));
    const mark = (isOn) => () => lines.forEach((line, index) => line.classList.toggle("lit", isOn && arrows[index].includes(node)));
    box.onmouseenter = mark(true);
    box.onmouseleave = mark(false);
    return box;
  });
  const drawing = canvas(Math.max(...nodes.map((node) => node.x)) + width + 2, Math.max(...nodes.map((node) => node.y)) + height + 2, about, lines, boxes);
  drawing.firstChild.setAttribute("role", "group");
  return drawing;
}

function mainTables(tables, about, places) {
  const nodes = places.filter(([name]) => tables[name]).map(([name, text, column, row, from = ""]) => (
    { name, text, x: 1 + 191 * column, y: 1 + 48 * row, from: from.split(" "), isChosen: name === places.at(-1)[0] }));
  const arrows = nodes.flatMap((to) => nodes
    .filter((from) => to.from.includes(from.name) && ancestors(tables, to.name).has(from.name))
    .map((from) => [from, to]));
  return graph(about, nodes, arrows, [162, 37]);
}

function neighbours(tables, name) {
  const { parents } = tables[name];
  const children = Object.keys(tables).filter((other) => tables[other].parents.includes(name));
  const toOffer = ancestors(tables, "aggregation_ucap").add("aggregation_ucap");
  const height = 30 * Math.max(parents.length, children.length, 1);
  const stack = (names, x) => names.map((name, index) => ({ name, x, y: 1 + (height - 30 * names.length) / 2 + 30 * index }));
  const left = parents.length ? 341 : 1;
  const [before, [own], after] = [stack(parents, 1), stack([name], left), stack(children.sort((a, b) => toOffer.has(b) - toOffer.has(a)), left + 340)];
  own.isChosen = true;
  return graph(`What ${name} is made from, and what uses it`, [...before, own, ...after],
    [...before.map((node) => [node, own]), ...after.map((node) => [own, node])], [240, 24]);
}

// The fewest tables that lead from this one to the offer, or none. Every file with a date also reaches the offer through
// the calendar, which says nothing of what its figures do, so that way is the last resort.
function pathToOffer(tables, name, avoided = ["months", "auction_months"]) {
  const paths = new Map([["aggregation_ucap", ["aggregation_ucap"]]]);
  for (const [table, path] of paths) {
    if (avoided.includes(table)) continue;
    for (const parent of tables[table]?.parents ?? []) if (!paths.has(parent)) paths.set(parent, [parent, ...path]);
  }
  return paths.get(name) ?? (avoided.length ? pathToOffer(tables, name, []) : []);
}

function origins(tables, name, column, seen = new Set()) {
  const key = `${name}.${column}`;
  if (seen.has(key)) return [];
  seen.add(key);
  const sources = tables[name]?.columns[column]?.from ?? [];
  if (!sources.length) return tables[name]?.is_traced ? [] : [key.replace("inputs.", "")];
  return sources.flatMap(([parent, source]) => origins(tables, parent, source, seen));
}

// "meter.kw" and "meter.hour" become "meter: hour, kw".
function byTable(keys) {
  const columns = {};
  for (const [table, column] of keys.sort().map((key) => key.split("."))) (columns[table] ??= []).push(column);
  return Object.entries(columns).map(([table, names]) => `${table}: ${names.join(", ")}`).join(" · ");
}

pages.lineage = async () => {
  const tables = await loadLineage();
  const rows = Object.entries(tables).map(([table, { group, about }]) => ({ table, group, about }));
  rows.sort((a, b) => a.group.localeCompare(b.group) || a.table.localeCompare(b.table));
  return [
    title("Lineage", "From file to offer. Choose a box for its files or columns, and for the tables and arrows that are left out here."),
    mainTables(tables, "From file to offer", TO_OFFER),
    heading("From file to statement"),
    mainTables(tables, "From file to statement", TO_PAYMENT),
    heading("Every table"),
    table(rows, "group table about", { links: { table: (row) => ["table", row.table] } }),
  ];
};

pages.table = async (index, name) => {
  const tables = await loadLineage();
  const { about, parents, columns, is_traced } = tables[name];
  const files = records((await load(index.shards.files[name])).files);
  const path = pathToOffer(tables, name);
  const rows = Object.entries(columns).map(([column, { about, from }]) => ({
    column, about: about || null,
    made_from: from.map((pair) => pair.join(".")).join(", ") || null,
    first_sources: from.length ? byTable(origins(tables, name, column)) : null,
  }));
  return [
    title(fileOrTable(name), about, " ", link("The whole graph", "lineage")),
    path.length > 0 && formula(["Shortest way to the offer: ", path.map((step) => [link(fileOrTable(step), "table", step), " → "]), link("the offers", "offers")]),
    neighbours(tables, name),
    files.length > 0 && [heading("Files in the last run"), table(files, "name arrived_at rows_loaded sha256", { labels: { sha256: "SHA-256" }, pageRows: 30 })],
    heading("Columns"),
    note(is_traced ? "The columns whose values go into each. Those that only choose rows are not listed."
      : parents.length ? "This model's columns cannot be traced, so only its tables are shown." : "These are read as they are."),
    table(rows, "column about made_from first_sources", {
      drawn: { first_sources: (row) => row.first_sources?.length > 150 ? el("details", {}, el("summary", {}, "Many"), row.first_sources) : null },
    }),
  ];
};
