// The simulated capacity market, from the last run.
"use strict";

const ESTIMATE = "An estimate from your inputs, by the 2003 ICAP Manual. It is not NYISO's result.";
const marketOf = (index, month) => load(index.market.shards[month]);

function auctionChart(result, steps) {
  const [left, right, top, bottom] = [64, 1060, 34, 330];
  const { requirement_mw: required, zero_crossing_mw: zero, reference_usd_per_kw_month: reference } = result;
  const cap = result.max_usd_per_kw_month;
  const kneeMw = reference ? zero - ((zero - required) * cap) / reference : zero;
  const from = Math.max(0, Math.min(kneeMw, result.cleared_mw) - 0.15 * (zero - required));
  const to = Math.max(zero, result.cleared_mw) + 0.2 * (zero - required);
  const highest = 1.1 * Math.max(cap, result.price_usd_per_kw_month, 0.01);
  const x = (mw) => left + ((right - left) * (Math.min(Math.max(mw, from), to) - from)) / (to - from);
  const y = (price) => bottom - ((bottom - top) * Math.min(price, highest)) / highest;
  const line = (style, points) => svg("polyline", { class: style, points: points.map(([mw, price]) => `${x(mw)},${y(price)}`).join(" ") });
  const supply = steps.flatMap((step) => [step.cumulative_mw - step.step_mw, step.cumulative_mw].map((mw) => [mw, step.price_usd_per_kw_month]));
  const step = gridStep(to - from) / 2;
  const ticks = [];
  for (let mw = Math.ceil(from / step) * step; mw <= to; mw += step) {
    ticks.push(svg("text", { x: x(mw), y: bottom + 18, "text-anchor": "middle" }, digits(mw, 0, 1)));
  }
  const [atX, atY] = [x(result.cleared_mw), y(result.price_usd_per_kw_month)];
  const cleared = `Cleared at $${digits(result.price_usd_per_kw_month, 2)} and ${digits(result.cleared_mw, 1, 1)} MW`;
  return canvas(1230, 375, "Supply against the demand curve",
    valueAxis(highest, y, left, right), ticks,
    svg("text", { x: right, y: bottom + 36, "text-anchor": "end" }, "MW of UCAP"),
    svg("line", { class: "edge", x1: x(required), x2: x(required), y1: top, y2: bottom }),
    svg("text", { x: x(required) - 6, y: top + 8, "text-anchor": "end" }, "Requirement"),
    line("demand", [[from, reference && cap], [kneeMw, reference && cap], [zero, 0], [to, 0]]),
    line("supply", [...supply, [steps.at(-1)?.cumulative_mw ?? 0, highest]]),
    svg("circle", { class: "point", cx: atX, cy: atY, r: 5 }),
    legend([["main", "Supply, $/kW-month"], ["second", "Demand curve"], ["point", cleared]], left));
}

pages.market = async (index, month = index.market.month, locality = "NYCA") => {
  const data = await marketOf(index, month);
  const results = records(data.results);
  const result = results.find((row) => row.locality === locality);
  const awards = records(data.awards);
  const columns = "auction supplier_id area offered_mw offer_usd_per_kw_month awarded_mw paid_usd_per_kw_month rejected_because source";
  const bySupplier = { links: { supplier_id: (row) => (row.is_own ? ["offer", month, row.supplier_id] : ["supplier", month, row.supplier_id]) } };
  return [
    title(`The market for ${month}, simulated`, ESTIMATE),
    note(Object.keys(index.market.shards).sort().map((name) => [name === month ? el("strong", {}, name) : link(name, "market", name, locality), " \u2003"])),
    heading(`The spot auction in ${locality}`),
    result && result.price_usd_per_kw_month !== null ? auctionChart(result, records(data.supply, { locality })) : alertBox("It was not cleared. ", link("The gate", "gate"), " says why."),
    table(results, "locality parent requirement_mw certified_mw awarded_mw cleared_mw short_mw price_usd_per_kw_month source", {
      links: { locality: (row) => ["market", month, row.locality] },
      marked: (row) => row === result,
    }),
    heading("Your offers"),
    table(awards.filter((row) => row.is_own), columns, bySupplier),
    heading("Prices"),
    table(records(data.prices), "auction area price_usd_per_kw_month sold_mw"),
    heading("Bills"),
    note("Payments are positive, and charges negative. Exposure to sanctions is outside the total."),
    table(records(data.bills), "party total_usd exposure_usd is_complete", { links: { party: (row) => ["bill", month, row.party] } }),
    heading("Other offers"),
    table(awards.filter((row) => !row.is_own), columns, bySupplier),
    heading("Bids"),
    table(records(data.bids), "auction party locality bid_mw bid_usd_per_kw_month bought_mw paid_usd_per_kw_month rejected_because source"),
  ];
};

pages.supplier = async (index, month, id) => {
  const data = await marketOf(index, month);
  const own = { supplier_id: id };
  const ratings = records(data.ratings, own);
  return [
    title(`${id}, ${month}`, link("The market", "market", month), `. ${ESTIMATE}`),
    ratings[0]?.lacks && alertBox(`It lacks ${ratings[0].lacks}.`),
    table(ratings, "type area capability_mw mean_output_mw adjusted_host_load_mw icap_mw eford accreditation_factor ucap_mw qualified_mw sold_mw shortfall_mw source capability_source"),
    heading("Rolling EFORds"),
    table(records(data.windows, own), "last_month service_hours forced_outage_hours forced_derated_hours full_factor partial_factor eford missing_months source"),
  ];
};

pages.bill = async (index, month, party) => {
  const data = await marketOf(index, month);
  return [
    title(`${party}, ${month}`, link("The market", "market", month), `. ${ESTIMATE}`),
    table(records(data.bills, { party }), "total_usd exposure_usd is_complete"),
    heading("Lines"),
    note("A spot purchase in a locality is priced at its premium over the locality around it, and a fee at its own price. A true-up follows both."),
    table(records(data.lines, { party }), "line subject mw price_usd_per_kw_month amount_usd is_in_total"),
    heading("Requirement and certification"),
    table(records(data.positions, { lse: party }), "locality share requirement_mw obligation_mw certified_mw spot_purchase_mw short_mw"),
  ];
};
