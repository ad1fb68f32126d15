// Payments and statements, from the last run.
"use strict";

function baselineChart(hours) {
  const isLoad = hours.some((hour) => hour.cbl_kw !== null);
  const pair = (hour) => isLoad
    ? [hour.cbl_kw === null ? null : hour.cbl_kw - (hour.generator_cbl_kw ?? 0), hour.net_kw]
    : [hour.generator_cbl_kw, hour.generator_kw];
  const bars = hours.map((hour) => ({ name: hour.hour.slice(11), bars: [["other", pair(hour)[0]], ["main", pair(hour)[1]]] }));
  const names = isLoad ? ["CBL less generator's, kW", "Net load"] : ["Generator CBL, kW", "Output"];
  return barChart("The baseline against the event day", bars, [["other", names[0]], ["main", names[1]]]);
}

const payable = (usd) => usd === null ? "not known yet" : dollars(usd);

pages.call = async (index, event, id) => {
  const own = { resource_id: id };
  const [about] = records(index.resources, own);
  const [data, all] = await Promise.all([load(index.shards.calls[`${event} ${about.bucket}`]), load(index.shards.events[event])]);
  const [payment] = records(all.payments, own);
  const hours = records(data.hours, own);
  const [score] = records(all.scores, own);
  return [
    title(`${site(id)} in ${event}`, link("The event", "event", event), ". ", link("The site and its factor", "resource", id), `. Called as ${payment.program}.`),
    score && delivery(score, records(data.performed, own)),
    heading("Payment"),
    formula(`Energy ${payable(payment.energy_usd)} = each hour's paid MWh × its price, added up and then rounded. ` +
      `Guarantee ${payable(payment.guarantee_usd)} = paid MWh × (strike price − price) over the day's events, if that is above 0, on the day's last event`,
    "ICAP Manual 4.12.8", "EDRP Manual 5.3 and 5.4"),
    heading("CBL against load"),
    baselineChart(hours),
    table(hours, "hour cbl_kw generator_cbl_kw weather_factor net_kw generator_kw reduction_kw day_ahead_kw paid_mwh price_usd_per_mwh energy_usd strike_usd_per_mwh below_strike_usd source price_source", {
      labels: { reduction_kw: "Energy reduction kW" },
      drawn: { ...inFull(3, "paid_mwh"), ...inFull(2, "price_usd_per_mwh") },
    }),
    heading("The 30 days"),
    note("EDRP Manual 5.2. Shaded days make the baseline."),
    table(records(data.days, own), "channel day days_before mean_kw reason", { marked: (row) => row.reason === "used" }),
    heading("Readings of the days used"),
    table(records(data.readings, own), "channel hour kw meter_source"),
  ];
};

const AMOUNTS = "capacity_usd energy_usd guarantee_usd deficiency_usd recoverable_usd total_usd exposure_usd";
const SO_FAR = { total_usd: (row) => row.total_usd !== null && row.exposure_usd !== 0 ? `${shown(row.total_usd, "usd")} so far` : null };
const PRICED = inFull(2, "spot_usd_per_kw_month");

pages.statements = (index) => [
  title("Statements", "Estimates of what NYISO pays and may charge. Exposure is outside the total."),
  table(records(index.statements), `month rip ${AMOUNTS} incomplete_because`, {
    links: { month: (row) => ["statement", row.month, row.rip] }, drawn: SO_FAR,
  }),
];

pages.statement = async (index, month, rip) => {
  const statements = records(index.statements, { month, rip });
  const data = await load(index.shards.statements[`${month} ${rip}`]);
  const target = (row) => row.line === "capacity" ? ["offer", month, row.subject]
    : ["energy", "guarantee", "recoverable"].includes(row.line) && ["call", row.about, row.subject];
  return [
    title(`${rip}, ${month}${statements[0].exposure_usd === 0 ? "" : ", so far"}`, "Payments are positive, and charges negative."),
    !statements[0].is_complete && alertBox(`Incomplete: ${statements[0].incomplete_because}`),
    statements[0].exposure_usd !== 0 && alertBox("These are the amounts so far. The exposure may yet be charged, and is not in the total."),
    table(statements, AMOUNTS, { drawn: SO_FAR, kept: AMOUNTS }),
    heading("Shortfalls"),
    table(records(data.shortfalls), "kind subject shortfall_kw spot_usd_per_kw_month charge_usd is_final working", {
      drawn: { ...PRICED, ...inFull(1, "shortfall_kw") },
    }),
    records(data.sanctions).length > 0 && [
      heading("Sanctions, at their highest"),
      table(records(data.sanctions), "kind resource_id basis_kw multiplier spot_usd_per_kw_month exposure_usd", {
        labels: { multiplier: "×\u00a0Multiplier", spot_usd_per_kw_month: "×\u00a0Spot $ per kW month", exposure_usd: "=\u00a0Exposure $" },
        drawn: { ...PRICED, ...inFull(1, "basis_kw") },
      }),
    ],
    heading("Lines"),
    table(records(data.lines), "line subject about amount_usd is_in_total", { links: { subject: target } }),
  ];
};
