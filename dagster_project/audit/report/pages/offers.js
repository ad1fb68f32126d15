// From the offers down to a meter reading.
"use strict";

const basisOf = (month) => month.is_published
  ? `From ${month.label}. Manifest SHA-256 ${month.manifest_sha256.slice(0, 16)}.`
  : `From ${month.label}.`;

const outdatedBox = (index, name) => index.outdated.includes(name) &&
  alertBox(`The version published for ${name} is no longer right: the last run gives another result, which waits to be restated. `,
    !index.rip && link("Both figures", "today"));

const isHeld = (month, id) => id !== null && (month?.held.includes(id) || month?.holds_on_all.length > 0);

// Of the whole month, or of one aggregation.
function heldBox(month, id) {
  const held = month.held.filter((name) => id === undefined || name === id);
  return [
    month.holds_on_all.length > 0 && alertBox("The ", link("gate", "gate"), ` holds every month (${month.holds_on_all.join(", ")}), so none of this can be published.`),
    held.length > 0 && alertBox("Held by the ", link("gate", "gate"), `, and not offered: ${held.join(", ")}`),
  ];
}

const FACTOR_OF = { aggregation: "its aggregation's", rip: "its RIP's", program: "the program's", none: "1, with no history" };
const MULTIPLIED = { accreditation_factor: "×\u00a0Accreditation", factor: "×\u00a0Factor applied", ucap_kw: "=\u00a0UCAP kW" };
const whose = (basis) => basis.replace("rip", "RIP").replace("none", "no history");
const changesOf = async (month) => records((await load(month.since?.shard)).changes);

const firstFew = (all) => all.slice(0, 3).join(", ") + (all.length > 3 ? ` and ${digits(all.length - 3)} more` : "");

// "R1 joined, R2" as `ucap diff` gives it, with the first few named.
function firstSites(text) {
  const all = text.split(", ");
  const named = (entry) => siteNames.has(entry) ? site(entry) : entry.replace(/^(.*)( \w+)$/, (_, id, verb) => site(id) + verb);
  return firstFew(all.map(named));
}

function causes(changes) {
  const order = ["membership", "gate", "declared value", "loss factor", "accreditation", "factor", "rounding"];
  return order.filter((cause) => changes.some((row) => row.cause === cause))
    .map((cause) => `${cause} ${signed(sum(changes.filter((row) => row.cause === cause), "change_mw"), 3)}`).join(", ");
}

function changeSection(name, month, changes) {
  if (!month.since) return null;
  const total = sum(changes, "change_mw");
  return [
    heading(`Change since ${month.since.month}: ${signed(total, 1)} MW`),
    note(changes.length > 0 && `In MW: ${causes(changes)}. `, `Against ${month.since.label}.`),
    changes.length > 0 && table(changes.map((row) => ({ ...row, resources: row.resources && firstSites(row.resources) })),
      "aggregation_id offer_before_mw offer_after_mw cause change_mw resources", {
        links: { aggregation_id: (row) => ["offer", row.offer_after_mw === null && row.offer_before_mw !== null ? month.since.month : name, row.aggregation_id] },
        kept: "change_mw", pageRows: 30,
      }),
  ];
}

async function offerTable(index, name) {
  const month = index.months[name];
  const [offers, changes] = [records(month.offers), await changesOf(month)];
  for (const offer of offers) {
    offer.change_mw = month.since && sum(changes.filter((row) => row.aggregation_id === offer.aggregation_id), "change_mw");
  }
  const toOffer = (row) => ["offer", name, row.aggregation_id];
  return [
    heading(`${name}: ${digits(month.total_mw, 1, 1)} MW${month.is_published ? "" : ", not published"}`),
    note(basisOf(month), " Where members' factors differ, the one shown is their mean, weighted by ICAP."),
    month.validations && note(el("a", { href: month.validations, download: "" }, "This version's validation results"),
      ", as the gate kept them: gzipped JSON, before waivers."),
    outdatedBox(index, name),
    heldBox(month),
    table(offers, "aggregation_id rip zone resources declared_kw icap_kw accreditation_factor factor ucap_kw offer_mw change_mw factor_basis strike_price_usd_per_mwh", {
      links: { aggregation_id: toOffer, offer_mw: toOffer },
      labels: { ...MULTIPLIED, icap_kw: "ICAP kW, with losses", factor_basis: "Factor from", strike_price_usd_per_mwh: "Strike $/MWh" },
      drawn: {
        ...inFull(4, "accreditation_factor factor"),
        factor_basis: (row) => whose(row.factor_basis), offer_mw: (row) => row.is_held ? "held" : null,
        change_mw: (row) => row.change_mw === null ? "" : signed(row.change_mw, 1),
      },
      marked: (row) => row.is_held && "urgent",
      kept: "icap_kw accreditation_factor factor ucap_kw offer_mw", pageRows: 30,
    }),
    changeSection(name, month, changes),
  ];
}

pages.offers = async (index, chosen = index.workbook_month) => {
  const months = Object.entries(index.months).map(([month, about]) => ({ month, about, offers: records(about.offers) }));
  const zones = distinct(months.flatMap(({ offers }) => offers), "zone").sort();
  const rows = months.map(({ month, about, offers }) => ({
    month,
    version: about.is_published ? about.label.split("/").pop() + (index.outdated.includes(month) ? ", no longer right" : "") : "not published",
    ...Object.fromEntries(zones.map((zone) => [`${zone}_mw`, sum(offers.filter((o) => o.zone === zone && !o.is_held), "offer_mw")])),
    total_mw: about.total_mw,
    held: about.holds_on_all.length ? "every month" : firstFew(about.held) || null,
  }));
  const bars = rows.toReversed().map((row) => ({ name: row.month, bars: [[row.version[0] === "v" ? "main" : "other", row.total_mw]] }));
  return [
    title("Offers", "Choose an offer, then a resource, to reach its meter readings. ",
      index.workbook_month && el("a", { href: "working.xlsx" }, `${index.workbook_month} in Excel`)),
    chosen && await offerTable(index, chosen),
    heading("By month and zone"),
    barChart("Total offer by month", bars, [["main", "Published, MW"], ["other", "Not published"]]),
    table(rows, `month version ${zones.map((zone) => `${zone}_mw `).join("")}total_mw held`, {
      links: { month: (row) => ["offers", row.month] }, marked: (row) => row.month === chosen,
    }),
  ];
};

pages.offer = async (index, name, id) => {
  const month = index.months[name];
  const [offer] = records(month.offers, { aggregation_id: id });
  const data = await load(month.members[id]);
  const hours = records(data.factor_hours);
  const counted = hours.filter((hour) => hour.is_counted);
  const mean = counted.length ? `${digits(sum(counted, "adjusted_factor"), 0, 4)} ÷ ${counted.length} counted hours` : "1, with no counted hours";
  return [
    title(`Aggregation ${id}, ${name}`, offer && `${offer.rip}, zone ${offer.zone}. `, basisOf(month)),
    outdatedBox(index, name),
    heldBox(month, id),
    offer
      ? formula((offer.is_held ? "" : `Offer ${digits(offer.offer_mw, 1)} MW = UCAP, rounded down. `) + `UCAP ${digits(offer.ucap_kw, 0, 3)} kW = ICAP ${kw(offer.icap_kw)} kW × ` +
        `accreditation ${digits(offer.accreditation_factor)} × factor applied ${digits(offer.factor)}`, "ICAP Manual 4.12.2")
      : alertBox("It has no offer in this month."),
    heading("Members"),
    table(records(data.members), "resource_id status net_acl_kw declared_kw loss_factor icap_kw accreditation_factor factor ucap_kw factor_basis reasons", {
      links: { resource_id: (row) => ["member", name, id, row.resource_id] },
      labels: { ...MULTIPLIED, factor_basis: "Factor from" },
      drawn: {
        ...inFull(4, "loss_factor accreditation_factor factor"),
        factor_basis: (row) => row.factor_basis && (row.is_factor_posted ? "posted " : "") + whose(row.factor_basis),
      },
    }),
    changeSection(name, month, (await changesOf(month)).filter((row) => row.aggregation_id === id)),
    offer && [
      heading("The aggregation's performance factor"),
      note(offer.factor_basis.includes("aggregation") ? "It is applied to the members that have a history." : "It is not applied, because no member has a history."),
      formula(`${digits(offer.aggregation_factor, 4, 4)} = ${offer.is_factor_posted ? "as NYISO posted it" : mean}`, "ICAP Manual 4.12.4.8", "Shaded hours count"),
      table(hours, "hour event_id members_required reduction_kw declared_kw adjusted_factor is_counted remark", {
        links: { event_id: (row) => ["event", row.event_id] }, labels: { reduction_kw: "Capacity reduction kW" }, marked: (row) => row.is_counted,
      }),
    ],
  ];
};

function aclSection(member, hours) {
  if (!hours.length) return formula(`ACL ${kw(member.acl_kw)} kW, ${member.acl_basis}`, member.source);
  const used = hours.filter((hour) => hour.is_used);
  const bars = hours.map((hour) => ({ name: hour.hour.slice(5, 16), bars: [[hour.is_used ? "main" : "other", hour.value_kw]] }));
  return [
    formula(`ACL ${kw(member.acl_kw)} kW = ${kw(sum(used, "value_kw"))} ÷ ${used.length}, the mean of the highest of ${hours.length} peak hours`,
      "MST 5.12.11.1.1", "ICAP Manual 4.12.4.1"),
    barChart("Load in the peak hours", bars, [["main", `The top ${used.length}, kW`], ["other", "Not used"]], [member.acl_kw, "ACL"]),
    table(hours.map((hour) => ({ ...hour, meter_source: hour.meter_source ?? "No reading: counted as 0 kW, by assumption" })),
      "hour net_kw reduction_kw dsasp_baseline_kw value_kw value_rank is_used meter_source adjustment_source", { marked: (row) => row.is_used }),
  ];
}

pages.member = async (index, name, aggregation, id) => {
  const month = index.months[name];
  const [members, hours] = await Promise.all([load(month.members[aggregation]), load(month.hours[aggregation])]);
  const [m] = records(members.members, { resource_id: id });
  const own = { resource_id: id };
  return [
    title(`${site(id)}, ${name}`, "In ", link(`aggregation ${aggregation}`, "offer", name, aggregation), ". ",
      link("All its months and events", "resource", id), ". ", basisOf(month)),
    outdatedBox(index, name),
    heldBox(month, aggregation),
    m.reasons && alertBox(`${label(m.status)}: ${m.reasons}. ${m.decision ?? ""}`),
    m.ucap_kw !== null && formula(
      `UCAP ${kw(m.ucap_kw)} kW = declared ${kw(m.declared_kw)} kW × (1 + loss ${digits(m.loss_factor)}) × ` +
        `accreditation ${digits(m.accreditation_factor)} × performance ${digits(m.factor)}`,
      "ICAP Manual 4.12.2.1", `Declared: ${m.source}`, `Loss: ${m.loss_factor_source}`, `Accreditation: ${m.accreditation_source}`,
      `Performance: ${FACTOR_OF[m.factor_basis]}${m.is_factor_posted ? ", as posted" : ""}`),
    formula(`Net ACL ${kw(m.net_acl_kw)} kW = ACL ${kw(m.acl_kw)} + incremental ${kw(m.incremental_kw)} − shutdown ${kw(m.shutdown_kw)}`,
      "ICAP Manual 4.3.3.2", "The declared value may not be higher"),
    heading("Average Coincident Load"),
    aclSection(m, records(hours.acl_hours, own)),
    heading("Its hours in tests and events"),
    note("ICAP Manual 4.12.4.8. Shaded hours count toward its own factor."),
    table(records(hours.performance_hours, own), "event_id hour applicable_acl_kw net_kw generator_kw reduction_kw declared_kw adjusted_factor remark source", {
      links: { event_id: (row) => ["call", row.event_id, id] }, labels: { reduction_kw: "Capacity reduction kW" }, marked: (row) => row.is_counted,
    }),
  ];
};

pages.resources = (index) => [
  title("Resources"),
  table(records(index.resources), "resource_id rip zone program last_month", { links: { resource_id: (row) => ["resource", row.resource_id] } }),
];

pages.resource = async (index, id) => {
  const own = { resource_id: id };
  const [about] = records(index.resources, own);
  const data = await load(index.shards.resources[about.bucket]);
  const factors = records(data.factors, own);
  const bars = factors.map((row) => ({ name: row.capability_period, bars: [["other", row.raw_factor], ["main", row.factor]] }));
  return [
    title(site(id), [about.rip, `zone ${about.zone}`, about.program].filter(Boolean).join(", "), ". From the last run."),
    factorsToCome(id, records(data.scores, own)),
    heading("Factor history"),
    barChart("Performance factor by period", bars, [["other", "Raw"], ["main", "Adjusted"]], [1, "As declared"]),
    table(factors, "capability_period raw_factor factor counted_hours"),
    heading("Payments for calls"),
    table(records(data.payments, own), "event_id program paid_mwh energy_usd guarantee_usd", { links: { event_id: (row) => ["call", row.event_id, id] } }),
    heading("Months"),
    table(records(data.months, own).reverse(), "month aggregation_id status acl_kw declared_kw factor ucap_kw", {
      links: { month: (row) => row.aggregation_id && ["member", row.month, row.aggregation_id, id] },
      drawn: { status: (row) => row.status + (isHeld(index.months[row.month], row.aggregation_id) ? ", offer held" : "") },
    }),
  ];
};
