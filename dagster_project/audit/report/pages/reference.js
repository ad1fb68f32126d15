// The calendar, the gate and the rules.
"use strict";

const FINDING = "month severity subject observed limit detail finding_id waived_by waiver_reason";

const suiteLink = (suite) => el("a", { href: suite.page }, suite.suite);
const BEFORE_WAIVERS = "Data Docs show results before waivers, so a waived finding is still a failure there.";

function dataDocs(suites) {
  const isUnmet = (suite) => suite.met < suite.expectations;
  const sorted = suites.toSorted((a, b) => isUnmet(b) - isUnmet(a) || a.suite.localeCompare(b.suite));
  return [
    heading("Data Docs"),
    note("A page from Great Expectations for each table's suite. ", BEFORE_WAIVERS),
    el("details", {},
      el("summary", {}, `${suites.length} suites, which met ${sum(suites, "met")} of ${sum(suites, "expectations")} expectations`),
      el("ul", { class: "suites" }, sorted.map((suite) =>
        el("li", { class: isUnmet(suite) ? "unmet" : "" }, suiteLink(suite), ` ${suite.met} of ${suite.expectations}`)))),
  ];
}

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
    index.suites.length > 0 && dataDocs(index.suites),
    heading("Checks"),
    table(checks, "code expects effect failed waived", { links: { code: (row) => ["findings", row.code] }, marked: found }),
  ];
};

pages.findings = async (index, code) => {
  const [check] = records(index.checks, { code });
  const findings = records((await load(index.shards.findings[code])).findings).reverse();
  const suite = index.suites.find(({ codes }) => codes.includes(code));
  return [
    title(code, `${check.expects}. ${check.effect}.`),
    findings.length ? [formula(check.what_to_do, findings[0].rule), table(findings, FINDING)] : el("p", {}, "It found nothing in the last run."),
    suite && note("In Data Docs: ", suiteLink(suite), ". ", BEFORE_WAIVERS),
  ];
};

pages.rules = (index) => [
  title("Rules in force", "Each value with its source. One marked as an assumption is this project's choice, not NYISO's rule."),
  table(records(index.rules).map((row) => ({ ...row, rule: `${row.name} ${row.about}` })), "rule locality value unit first_month last_month source", {
    drawn: { rule: (row) => [row.about, el("div", { class: "note small" }, row.name)] },
  }),
];
