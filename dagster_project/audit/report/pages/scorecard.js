// Events and tests, each with its scorecard, from the last run.
"use strict";

const SCORE_LABELS = {
  resource_id: "ID", miss_usd: "Cost alone $", pooled_miss_usd: "Cost pooled $", delivered_share: "Delivered",
  capacity_reduction_kw: "Capacity reduction kW", hours_without_reading: "Hours with no reading",
  factor_without: "Factor without this call", factor_with: "Factor with it", factor_change: "Effect",
};
const wholeDollars = (column) => (row) => row[column] === null ? "" : digits(row[column], 0, 0);
const SCORE_CELLS = {
  delivered_share: (row) => shareBar(row.delivered_share), miss_usd: wholeDollars("miss_usd"), pooled_miss_usd: wholeDollars("pooled_miss_usd"),
};
const siteCount = (rows) => `${digits(rows.length)} ${rows.length === 1 ? "site" : "sites"}`;
const costMonths = (score) => `the 12 months from ${score.first_cost_month} to ${score.last_cost_month}`;
const lacksPrice = (score) => score.first_cost_month !== null && (score.like_usd_per_icap_kw === null || score.following_usd_per_icap_kw === null);
const NO_PRICE = "A cost is blank where a month has no spot price in any year, or the locality has no accreditation factor. " +
  "Add a year of spot prices to inbox/auction_prices/, or the factor to inbox/parameters/.";

// The tick is at the declared value, and the bar stops at one and a half times that.
function shareBar(share) {
  if (share === null) return "";
  return el("span", { class: "share" }, shown(share, "delivered_share"), svg("svg", { width: 75, height: 12, "aria-hidden": true },
    svg("rect", { class: share < 0.995 ? "second" : "main", y: 2, width: 50 * Math.min(share, 1.5), height: 8 }),
    svg("rect", { class: "point", x: 50, width: 1, height: 12 })));
}

const howEstimated = () => el("details", { class: "note" }, el("summary", {}, "How the cost is estimated"), el("ul", {},
  el("li", {}, "A call counts in the factors of two periods, which is 12 months: the like period of next year, and the one after it."),
  el("li", {}, "Cost alone = the factor that the site lost by not delivering in full × its ICAP × accreditation × the price, added up over those months. " +
    "It is what the miss costs if no other member covers for it."),
  el("li", {}, "An offer uses its aggregation's factor, in which members cover for each other. Cost pooled is the site's share of what the aggregation " +
    "still loses. It is blank while any member's reading is awaited."),
  el("li", {}, "A month with no spot price yet takes that of the same month in the latest year on record. " +
    "Until its accreditation factor is known, it takes that of the call's month."),
  el("li", {}, "Factors are from the calls so far, so each later call makes this one count for less. Sites and declared values are taken to stay as they are. " +
    "Deficiency charges and lost energy payments are not included.")));

function costSummary(missed, aggregations) {
  const [alone, pooled] = [sum(missed, "miss_usd"), aggregations.length ? sum(aggregations, "miss_usd") : null];
  const fell = el("strong", {}, `${siteCount(missed)} missed by ${kw(sum(missed, "missed_kw"))} kW. `);
  if (alone === null) return [fell, "What that costs is not known for all of them."];
  return [fell, `Each taken alone, they cost about ${dollars(alone, 0)} of capacity over ${costMonths(missed.find((row) => row.first_cost_month) ?? missed[0])}. `,
    pooled !== null && `Pooled, with members covering for each other, the call costs about ${dollars(pooled, 0)}.`];
}

function scorecard(id, scores, aggregations) {
  const [missed, noData, delivered, notScored] = ["missed", "no_data", "delivered", "not_scored"]
    .map((outcome) => scores.filter((row) => row.outcome === outcome));
  const section = (name, rows, columns, order, about) => rows.length > 0 && {
    name, rows, top: heading(`${name}: ${siteCount(rows)}`),
    body: [about && note(about), table(rows, `resource_id ${columns}`, {
      links: { resource_id: (row) => ["call", id, row.resource_id], factor_with: (row) => ["resource", row.resource_id] },
      labels: SCORE_LABELS, drawn: SCORE_CELLS, kept: rows === missed ? "miss_usd" : "", pageRows: 20, order,
    })],
  };
  const most = (column) => ({ column, isDescending: true });
  const figures = "delivered_share declared_kw capacity_reduction_kw aggregation_id factor_with factor_change energy_reduction_kw remark";
  const sections = [
    // A site whose cost is unknown must not sink below the small ones.
    section("Missed", sortedRows(missed, most("missed_kw")), `missed_kw miss_usd pooled_miss_usd ${figures}`,
      most(sum(missed, "miss_usd") === null ? "missed_kw" : "miss_usd")),
    section("No data", noData, "declared_kw hours_without_reading miss_usd pooled_miss_usd delivered_share aggregation_id factor_with remark", most("declared_kw"),
      "These sites lack a reading, so nobody can tell whether they responded. An hour that has none by the response deadline counts as 0 kW."),
    section("Delivered in full", delivered, figures, { column: "delivered_share", isDescending: false }),
    section("Not scored", notScored, "program declared_kw aggregation_id energy_reduction_kw remark"),
  ].filter(Boolean);
  const jump = ({ name, rows, top }) => {
    const button = el("button", {}, `${name}: ${digits(rows.length)}`);
    top.tabIndex = -1;
    button.onclick = () => { top.scrollIntoView(); top.focus(); };
    return button;
  };
  const measured = [...missed, ...delivered];
  return [
    el("div", { class: "formula" },
      missed.length > 0 && el("div", {}, costSummary(missed, aggregations)),
      measured.length > 0 && el("div", {},
        `The sites with data delivered ${kw(sum(measured, "capacity_reduction_kw"))} kW of ${kw(sum(measured, "declared_kw"))} kW declared.`),
      el("div", { class: "jumps" }, sections.map(jump))),
    missed.some(lacksPrice) && alertBox(NO_PRICE),
    missed.length + noData.length > 0 && howEstimated(),
    sections.map(({ name, top, body }) => el("section", { "aria-label": name }, top, body)),
    note(`An ID leads to the site's delivery, and a factor to its calls. Factors are each site's own for ${scores[0].factor_period}, from the calls so far. `,
      "The capacity reduction is the mean below the ACL in the counted hours, and sets the factor. ",
      "The energy reduction is the mean below the CBL in the event's hours, and sets the payment."),
  ];
}

// One site in one call: its mandatory hours, and the working of its cost.
function delivery(score, hours) {
  if (!hours.length) return score.remark && note(`${score.remark}.`);
  const raised = hours.find((hour) => hour.reduction_kw > hour.own_reduction_kw);
  const bars = hours.map((hour) => ({ name: hour.hour.slice(11), bars: [[hour.is_counted ? "main" : "other", hour.own_reduction_kw]] }));
  const part = (period) => `${digits(score[`${period}_factor_lost`], 4)} × $${digits(score[`${period}_usd_per_icap_kw`], 2, 4)}`;
  return [
    heading("Delivery"),
    score.outcome === "no_data" && alertBox(`Hours with no reading: ${score.hours_without_reading}. ${score.remark}.`),
    score.delivered_share !== null && formula(
      `Delivered ${shown(score.delivered_share, "delivered_share")} = ${kw(score.capacity_reduction_kw)} kW ÷ ${kw(score.declared_kw)} kW declared. ` +
        `Its own factor for ${score.factor_period} is ${digits(score.factor_with, 4, 4)} with this call, and ${digits(score.factor_without, 4, 4)} without it`,
      "ICAP Manual 4.12.4.8", "Shaded hours count"),
    score.miss_usd > 0 && [
      formula(`Cost alone ${dollars(score.miss_usd)} = ICAP ${digits(score.icap_kw, 0, 3)} kW × (${part("like")} + ${part("following")})`,
        `An estimate, for ${costMonths(score)}`, "For each of the two periods: the factor lost × what 1 kW of ICAP earns in its six months, after accreditation"),
      howEstimated(),
    ],
    score.miss_usd === null && lacksPrice(score) && note(NO_PRICE),
    raised && note(`This first test showed ${kw(raised.own_reduction_kw)} kW of capacity. In factors it is raised to ` +
      `${kw(raised.reduction_kw)} kW, the site's best event hour of the period. Its payment is not.`),
    hours.length > 1 && score.delivered_share > 0 &&
      barChart("Capacity reduction by hour", bars, [["main", "Counted, kW"], ["other", "Not counted"]], [score.declared_kw, "Declared"]),
    table(hours, "hour own_reduction_kw declared_kw adjusted_factor applicable_acl_kw net_kw generator_kw source", {
      labels: { own_reduction_kw: "Capacity reduction kW" }, marked: (row) => row.is_counted, kept: "own_reduction_kw",
    }),
  ];
}

// One site in all its calls, the latest first.
const factorsToCome = (id, scores) => scores.length > 0 && [
  heading("Its calls, and its own factor a year later"),
  table(scores.toReversed(), "event_id delivered_share declared_kw missed_kw miss_usd factor_period factor_without factor_with remark", {
    links: { event_id: (row) => ["call", row.event_id, id] }, labels: { ...SCORE_LABELS, factor_period: "Factor for" }, drawn: SCORE_CELLS, pageRows: 20,
  }),
];

pages.events = (index) => [
  title("Events and tests", "Choose one for its scorecard."),
  table(records(index.events), "event_id kind zones starts_at ends_at response_closes_at", { links: { event_id: (row) => ["event", row.event_id] } }),
];

pages.event = async (index, id) => {
  const [event] = records(index.events, { event_id: id });
  const data = await load(index.shards.events[id]);
  const [hours, scores, aggregations] = [data.hours, data.scores, data.aggregations].map((rows) => records(rows));
  return [
    title(`Event ${id}`, `Zones ${event.zones}, ${event.starts_at} to ${event.ends_at}. Responses are due by ${event.response_closes_at}.`),
    event.ends_at > index.as_of && alertBox("It had not ended at the last run, so these figures are of its hours until then."),
    scores.length > 0 && scorecard(id, scores, aggregations),
    aggregations.length > 0 && [
      heading(`Aggregations' factors for ${scores[0]?.factor_period ?? "next year"}`),
      note("From the calls so far, if the members stay as they were in the event's month. Blank while a reading is awaited."),
      table(aggregations, "aggregation_id miss_usd rip factor_without factor_with factor_change", {
        labels: { ...SCORE_LABELS, miss_usd: SCORE_LABELS.pooled_miss_usd }, drawn: SCORE_CELLS, kept: "miss_usd factor_with", pageRows: 30,
        order: { column: "miss_usd", isDescending: true },
      }),
    ],
    hours.length > 0 && [heading("CBL against load"), note("Summed over the resources with a net meter, a baseline and a reading."), baselineChart(hours)],
    heading("Payments"),
    note("A blank payment is not known yet. An hour that still has no reading or baseline at the response deadline is paid $0."),
    table(records(data.payments), "resource_id rip program paid_mwh energy_usd guarantee_usd hours_without_reading hours_without_baseline", {
      links: { resource_id: (row) => ["call", id, row.resource_id] }, pageRows: 20,
    }),
  ];
};
