// The calls and the to-do list of `ucap status`, from the last run.
"use strict";

function todoTable(index, items, columns, pageRows = 30) {
  const rows = items.map((item) => ({ ...item, due_at: item.due_at?.slice(0, 16) ?? null }));
  return table(rows, columns, {
    labels: { due_at: "By", what_to_do: "What to do", mw: "MW", usd: "$ at stake" },
    links: { month: (row) => index.months[row.month] && ["offers", row.month] },
    drawn: {
      what: (row) => [row.what, siteNames.has(row.resource_id) && [" ", link("The site", "resource", row.resource_id)]],
      what_to_do: (row) => [row.what_to_do, row.command && el("code", {}, row.command)],
      mw: (row) => row.mw === null ? "" : digits(row.mw, 1, row.mw < 1 ? 3 : 1),
      usd: (row) => row.usd === null ? "" : digits(row.usd, 0, 0),
    },
    marked: (row) => row.is_blocking && row.section !== "history" && "urgent", pageRows,
  });
}

function callBox(call) {
  const whole = (text) => [el("span", { class: "short" }, text), " "];
  const zones = (texts) => texts.map((text, at) => text.includes("unknown") ? `${text}; ` : whole(at < texts.length - 1 ? `${text};` : text));
  const reply = (each) => el("div", { class: each.is_owed ? "alert" : "formula" }, el("strong", {}, each.when),
    Object.entries(each.kw).map(([whose, texts]) => el("div", {}, `${whose}: `, zones(texts))));
  return el("section", { class: "call" },
    heading(call.headline),
    call.hours.map((line) => el("div", {}, line)),
    el("p", {}, call.replies.map(reply)),
    call.has_sheet && el("p", {}, el("a", { href: "call_sheet.html" }, "The call sheet"), " has each site's contact and target, and prints."));
}

pages[""] = (index) => {
  const head = [title("Today", `As of the run of ${index.as_of.slice(0, 16)}, New York time. Files and decisions since then are not in it.`),
    index.calls.map(callBox)];
  if (!index.todo) return [head, alertBox("The last run made no to-do list, so what is to do is unknown. ", el("code", {}, "ucap status"))];
  const of = (...sections) => records(index.todo).filter((item) => sections.includes(item.section));
  const part = (text, items, columns = "due_at what what_to_do mw usd", pageRows) =>
    items.length > 0 && [heading(text), todoTable(index, items, columns, pageRows)];
  const history = of("history");
  return [
    head,
    index.rip && alertBox(`This is part of the list: what concerns one site or aggregation of ${index.rip} and no other RIP. For the rest, see `,
      link("the offers", "offers"), " and ", link("the gate", "gate"), "."),
    part("Open months", of("offer"), "month due_at what what_to_do mw"),
    part(`Published offers that are no longer right: ${of("restate").length}`, of("restate"), "month what what_to_do mw usd", 3),
    part("To do, most urgent first", of("action")),
    part("Meter data to chase", of("chase")),
    !index.rip && !of("restate", "action", "chase").length && note("The list has nothing else to do."),
    history.length > 0 && el("details", { class: "history" }, el("summary", {}, `History, waived or about months that have closed: ${digits(history.length)}`),
      todoTable(index, history, "what")),
  ];
};
pages.today = pages[""];
