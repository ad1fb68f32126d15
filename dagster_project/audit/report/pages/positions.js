// What is sold and left to sell, and the forecast, from the last run.
"use strict";

const PRICE_CASES = [["other", "low"], ["main", "usual"], ["second", "high"]];
const inDollars = (usd) => dollars(usd, 0);

function forecastOf(rows) {
  if (!rows.length) return note("No site is enrolled for the next twelve months.");
  for (const row of rows) row.gross_usd = row.sold_usd === null || row.unsold_usd === null ? null : row.sold_usd + row.unsold_usd;
  // Without customers' terms there is still the revenue before their shares.
  const amount = rows.some((row) => row.net_usd === null && row.gross_usd !== null) ? "gross_usd" : "net_usd";
  const about = amount === "net_usd" ? "What you keep" : "Revenue before customers' shares";
  const ofCase = (name) => rows.filter((row) => row.price_case === name);
  const at = (month, name) => ofCase(name).find((row) => row.month === month)[amount];
  const months = ofCase("usual").map((row) => ({
    ...row, low_usd: at(row.month, "low"), high_usd: at(row.month, "high"),
    remark: [row.is_carried && "Today's sites", row.assumes_todays && `on today's ${row.assumes_todays}`].filter(Boolean).join(", ") || null,
  }));
  const groups = months.map(({ month }) => ({ name: month, bars: PRICE_CASES.map(([style, name]) => [style, at(month, name)]) }));
  const [low, usual, high] = PRICE_CASES.map(([, name]) => inDollars(sum(ofCase(name), amount)));
  const causes = distinct(months, "unknown_because").filter(Boolean);
  const money = ["sold_usd", "unsold_usd", "customers_usd", "net_usd", "low_usd", "high_usd"];
  return [
    formula(`${about}, ${months[0].month} to ${months.at(-1).month}: ${usual} at usual prices, ${low} at low and ${high} at high.`,
      "Capacity only. Energy payments and charges are not forecast."),
    causes.map((cause) => alertBox(`${distinct(months.filter((row) => row.unknown_because === cause), "month").join(", ")}: ${cause}.`)),
    note(`${about}, in $ a month, at each of the three prices:`),
    barChart(`${about}, by month`, groups, PRICE_CASES.map(([style, name]) => [style, label(name)])),
    table(months, `month offer_mw ${money.join(" ")} remark`, {
      labels: {
        sold_usd: "Sold", unsold_usd: "+\u00a0Left to sell", customers_usd: "\u2212\u00a0Customers", net_usd: "=\u00a0You keep",
        low_usd: amount === "net_usd" ? "At low prices" : "Before shares, low", high_usd: amount === "net_usd" ? "At high prices" : "Before shares, high",
      },
      drawn: Object.fromEntries(money.map((name) => [name, (row) => inDollars(row[name])])), kept: money.join(" "),
    }),
  ];
}

pages.positions = async (index, rip, month) => {
  const rips = Object.keys(index.shards.positions).sort(byText);
  if (!rips.length) return title("Positions", "Nothing is offered yet.");
  rip ??= rips[0];
  if (!rips.includes(rip)) throw new Error(`${rip} has no positions.`);
  const data = await load(index.shards.positions[rip]);
  const all = records(data.positions);
  const months = distinct(all, "month");
  const now = index.as_of.slice(0, 7);
  month ??= months.find((name) => name > now) ?? months.at(-1);
  const choices = (names, chosen, target) => note(names.map((name) => [name === chosen ? el("strong", {}, name) : link(name, ...target(name)), " \u2003"]));
  const own = all.filter((row) => row.month === month).map((row) => ({ ...row, remark: isHeld(index.months[month], row.aggregation_id) ? "Held: do not sell" : null }));
  const zones = records(data.zones, { month }).map((row) => ({ ...row, resource_id: row.largest_resource_id }));
  const unshown = (row) => row.shown_mw !== null ? digits(row.shown_mw, 2, 2) : row.shown_in ? `at least ${digits(row.shown_at_least_mw, 2, 2)}` : "no call yet";
  const inHundredths = (name) => (row) => row[name] === null ? "" : digits(row[name], 2, 2);
  return [
    title(`Positions of ${rip}`, "What is sold and left to sell, what calls have shown, and the year ahead."),
    rips.length > 1 && choices(rips, rip, (name) => ["positions", name]),
    heading(`Sold and left to sell in ${month ?? "no month"}`),
    choices(months.filter((name, place) => name === month || place >= months.length - 12), month, (name) => ["positions", rip, name]),
    table(own, "aggregation_id zone offer_mw sold_mw unsold_mw strip_mw monthly_mw spot_mw bilateral_mw oversold_mw remark", {
      labels: { unsold_mw: "Left to sell MW" }, kept: "offer_mw unsold_mw",
      links: { aggregation_id: (row) => index.months[row.month]?.members[row.aggregation_id] && ["offer", row.month, row.aggregation_id] },
      marked: (row) => (row.remark || row.oversold_mw > 0) && "urgent",
    }),
    heading("What calls have shown"),
    note("A zone has shown the UCAP of its best hour. What you sell above that is charged as a shortfall, unless a later call shows more."),
    table(zones, "zone offer_mw sold_mw shown_mw sold_above_shown_mw shown_without_largest_mw resource_id best_hour shown_in", {
      labels: { shown_without_largest_mw: "Shown without its largest site MW", resource_id: "Largest site", site: "Name" }, kept: "shown_mw",
      drawn: { shown_mw: unshown, sold_above_shown_mw: inHundredths("sold_above_shown_mw"), shown_without_largest_mw: inHundredths("shown_without_largest_mw") },
      links: { resource_id: (row) => ["resource", row.resource_id] }, marked: (row) => row.sold_above_shown_mw > 0 && "urgent",
    }),
    heading("Forecast"),
    forecastOf(records(data.forecast)),
    heading("Past prices"),
    note("In $ per kW a month."),
    table(records(data.prices), "month locality strip_usd_per_kw_month monthly_usd_per_kw_month spot_usd_per_kw_month", {
      labels: { strip_usd_per_kw_month: "Strip", monthly_usd_per_kw_month: "Monthly", spot_usd_per_kw_month: "Spot" },
      order: { column: "month", isDescending: true }, pageRows: 24,
    }),
  ];
};
