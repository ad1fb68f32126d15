// Events and tests, each with its scorecard, from the last run.
"use strict";

const FACTOR_EFFECT = { factor_without: "Factor without this call", factor_with: "Factor with it", factor_change: "Effect" };

// The tick is at the declared value, and the bar stops at one and a half times that.
function shareBar(share) {
  if (share === null) return "";
  return el("span", { class: "share" }, shown(share, "delivered_share"), canvas(75, 12, "Against its declared value",
    svg("rect", { class: share < 0.995 ? "second" : "main", y: 2, width: 50 * Math.min(share, 1.5), height: 8 }),
    svg("rect", { class: "point", x: 50, width: 1, height: 12 })));
}

function scorecard(id, scores) {
  const ranked = scores.filter((row) => row.delivered_rank !== null).sort((a, b) => a.delivered_rank - b.delivered_rank);
  const unranked = scores.filter((row) => row.delivered_rank === null);
  const options = {
    links: { resource_id: (row) => ["call", id, row.resource_id] },
    labels: { ...FACTOR_EFFECT, delivered_rank: "Rank", delivered_share: "Delivered", capacity_reduction_kw: "Capacity reduction kW" },
    drawn: { delivered_share: (row) => shareBar(row.delivered_share) },
    kept: "capacity_reduction_kw energy_reduction_kw", pageRows: 60,
  };
  const columns = "resource_id aggregation_id declared_kw capacity_reduction_kw delivered_share factor_without factor_with factor_change energy_reduction_kw remark";
  return [
    formula([
      ranked.length > 0 && `The ranked sites delivered ${kw(sum(ranked, "capacity_reduction_kw"))} kW of ${kw(sum(ranked, "declared_kw"))} kW declared. `,
      `Ranked: ${digits(ranked.length)}. `, unranked.length > 0 && `Not ranked, and listed apart: ${digits(unranked.length)}.`],
    "The capacity reduction is the mean below the ACL in the counted hours, and sets the factor", "The energy reduction is the mean below the CBL in the event's hours; payments rest on the CBL"),
    ranked.length > 0 && [
      heading("Sites, by delivered against declared kW"),
      note(`Factors are each site's own for ${scores[0].factor_period}, from the calls so far. An offer uses its aggregation's, below.`),
      table(ranked, `delivered_rank ${columns}`, options),
    ],
    unranked.length > 0 && [heading("Not ranked"), table(unranked, columns, options)],
  ];
}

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
    scores.length > 0 && scorecard(id, scores),
    aggregations.length > 0 && [
      heading(`Aggregations' factors for ${scores[0]?.factor_period ?? "next year"}`),
      note("From the calls so far, if the members stay as they were in the event's month. Blank while a reading is awaited."),
      table(aggregations, "aggregation_id rip factor_without factor_with factor_change", { labels: FACTOR_EFFECT, kept: "factor_with", pageRows: 30 }),
    ],
    hours.length > 0 && [heading("CBL against load"), note("Summed over the resources with a net meter, a baseline and a reading."), baselineChart(hours)],
    heading("Payments"),
    note("A blank payment is not known yet. An hour that still has no reading or baseline at the response deadline is paid $0."),
    table(records(data.payments), "resource_id rip program paid_mwh energy_usd guarantee_usd hours_without_reading hours_without_baseline", {
      links: { resource_id: (row) => ["call", id, row.resource_id] }, pageRows: 60,
    }),
  ];
};
