// The calendar, the gate, lineage and the rules.
"use strict";

const FINDING = "month severity subject observed limit detail finding_id waived_by waiver_reason";

pages.calendar = (index) => {
  const milestones = records(index.calendar);
  return [
    title("Calendar", "New York time. A bar runs from a window's opening to its deadline."),
    timeline(milestones, index.as_of),
    table(milestones.filter((row) => row.closes_at >= index.as_of), "closes_at milestone subject opens_at basis"),
  ];
};

pages.gate = (index) => {
  const checks = records(index.checks).sort((a, b) => Math.sign(b.failed + b.waived) - Math.sign(a.failed + a.waived));
  const found = (row) => row.failed + row.waived > 0;
  return [
    title("The gate", `${checks.filter((row) => !found(row)).length} of ${checks.length} checks found nothing in the last run.`),
    heading("Waivers"),
    table(records(index.waivers), "code subject first_month last_month observed limit finding_id waived_by waiver_reason"),
    heading("Checks"),
    table(checks, "code expects effect failed waived", { links: { code: (row) => found(row) && ["findings", row.code] }, marked: found }),
  ];
};

pages.findings = async (index, code) => {
  const [check] = records(index.checks, { code });
  const findings = records((await load(index.shards.findings[code])).findings).reverse();
  return [title(code, `${check.expects}. ${check.effect}.`), formula(check.what_to_do, findings[0].rule), table(findings, FINDING)];
};

pages.rules = (index) => [
  title("Rules in force", "Each value with its source. One marked as an assumption is this project's choice, not NYISO's rule."),
  table(records(index.rules), "name locality value unit first_month last_month source about"),
];

function neighbours(name, parents, children) {
  const height = 30 * Math.max(parents.length, children.length, 1);
  const y = (index, count) => (height - 30 * count) / 2 + 30 * index + 15;
  const box = (text, x, at) => svg("a", { href: address("table", text) },
    svg("rect", { class: "box", x, y: at - 11, width: 220, height: 22, rx: 4 }), svg("text", { x: x + 8, y: at + 4 }, text));
  const edge = (x, from, to) => svg("path", { class: "edge", d: `M${x},${from} C${x + 50},${from} ${x + 50},${to} ${x + 100},${to}` });
  return canvas(862, height, `What ${name} is made from, and what uses it`,
    parents.map((parent, index) => [edge(221, y(index, parents.length), height / 2), box(parent, 1, y(index, parents.length))]),
    children.map((child, index) => [edge(541, height / 2, y(index, children.length)), box(child, 641, y(index, children.length))]),
    box(name, 321, height / 2));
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
  const tables = await load("lineage");
  const rows = Object.entries(tables).map(([table, { group, about }]) => ({ table, group, about }));
  rows.sort((a, b) => a.group.localeCompare(b.group) || a.table.localeCompare(b.table));
  return [
    title("Lineage", "Every table, from the dbt project. Start from ", link("aggregation_ucap", "table", "aggregation_ucap"), " for the offers."),
    table(rows, "group table about", { links: { table: (row) => ["table", row.table] } }),
  ];
};

pages.table = async (index, name) => {
  const tables = await load("lineage");
  const { about, parents, columns, is_traced } = tables[name];
  const children = Object.keys(tables).filter((other) => tables[other].parents.includes(name));
  const rows = Object.entries(columns).map(([column, { about, from }]) => ({
    column, about: about || null,
    made_from: from.map((pair) => pair.join(".")).join(", ") || null,
    first_sources: from.length ? byTable(origins(tables, name, column)) : null,
  }));
  return [
    title(name, about),
    neighbours(name, parents, children),
    heading("Columns"),
    note(is_traced ? "The columns whose values go into each. Those that only choose rows are not listed."
      : parents.length ? "This model's columns cannot be traced, so only its tables are shown." : "These are read as they are."),
    table(rows, "column about made_from first_sources"),
  ];
};
