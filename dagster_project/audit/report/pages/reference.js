// The calendar, the gate and the rules.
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
  table(records(index.rules).map((row) => ({ ...row, rule: `${row.name} ${row.about}` })), "rule locality value unit first_month last_month source", {
    drawn: { rule: (row) => [row.about, el("div", { class: "note small" }, row.name)] },
  }),
];
