// Small SVG charts.
"use strict";

const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function canvas(width, height, about, ...children) {
  return el("div", { class: "scroll" }, svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": about }, children));
}

// A round step, so that about four of them reach `highest`.
function gridStep(highest) {
  const power = 10 ** Math.floor(Math.log10((highest || 1) / 4));
  return [1, 2, 5, 10].map((times) => times * power).find((step) => step * 5 >= highest);
}

function valueAxis(highest, y, left, right) {
  const step = gridStep(highest);
  return Array.from({ length: Math.floor(highest / step) + 1 }, (_, index) => [
    svg("line", { class: "grid", x1: left, x2: right, y1: y(index * step), y2: y(index * step) }),
    svg("text", { x: left - 8, y: y(index * step) + 4, "text-anchor": "end" }, digits(index * step)),
  ]);
}

function legend(entries, left, step = 210) {
  return entries.map(([style, text], index) => [
    svg("rect", { class: style, x: left + index * step, y: 3, width: 11, height: 11 }),
    svg("text", { x: left + 17 + index * step, y: 13 }, text),
  ]);
}

// Each group is {name, bars: [[style, value], ...]}. `level` is a dashed line: [value, text].
function barChart(about, groups, entries, level) {
  if (!groups.length) return null;
  const [left, top, bottom] = [64, 28, 196];
  const isPhone = innerWidth <= 700;
  const [room, margin] = isPhone ? [innerWidth - 170, 80] : [1000, 130];
  const slot = Math.min(130, room / groups.length);
  const right = left + slot * groups.length;
  const highest = 1.05 * Math.max(1e-9, level?.[0] ?? 0, ...groups.flatMap((group) => group.bars.map((bar) => bar[1] ?? 0)));
  const y = (value) => bottom - ((bottom - top) * Math.max(value, 0)) / highest;
  const every = Math.ceil((7 * Math.max(...groups.map((group) => group.name.length)) + 10) / slot);
  const bars = groups.map(({ name, bars }, index) => {
    const width = (0.8 * slot) / bars.length;
    const x = left + slot * (index + 0.1);
    return [
      bars.map(([style, value], place) => value !== null &&
        svg("rect", { class: style, x: x + place * width, y: y(value), width: width - 1, height: bottom - y(value) },
          svg("title", {}, `${name}: ${digits(value)}`))),
      index % every === 0 && svg("text", { x: x + 0.4 * slot, y: bottom + 16, "text-anchor": "middle" }, name),
    ];
  });
  const line = level && [
    svg("line", { class: "level", x1: left, x2: right, y1: y(level[0]), y2: y(level[0]) }),
    svg("text", { x: right + 6, y: y(level[0]) + 4 }, level[1]),
  ];
  const longestKey = Math.max(...entries.map(([, text]) => text.length));
  const [keyLeft, keyStep] = isPhone ? [0, Math.min(180, 30 + 8 * longestKey)] : [left, 210];
  const width = Math.max(right + margin, keyLeft + keyStep * entries.length);
  return canvas(width, 220, about, valueAxis(highest, y, left, right), bars, line, legend(entries, keyLeft, keyStep));
}

function timeline(milestones, now) {
  if (!milestones.length) return null;
  const time = (text) => Date.parse(text.slice(0, 16).replace(" ", "T") + "Z");
  const lanes = distinct(milestones, "milestone");
  const [first, last] = [Math.min(time(milestones[0].closes_at), time(now)) - 5e8, time(milestones.at(-1).closes_at) + 1e9];
  const x = (moment) => 190 + (1040 * (Math.max(moment, first) - first)) / (last - first);
  const bottom = 62 + 30 * lanes.length;
  const months = [];
  for (const day = new Date(first); day.setUTCMonth(day.getUTCMonth() + 1, 1) < last; ) {
    const at = x(day.setUTCHours(0, 0, 0, 0));
    months.push(svg("line", { class: "grid", x1: at, x2: at, y1: 30, y2: bottom }),
      [40, bottom + 12].map((y) => svg("text", { x: at + 4, y, "font-weight": 600 }, day.toISOString().slice(0, 7))));
  }
  const marks = milestones.map((row) => {
    const [y, end] = [68 + 30 * lanes.indexOf(row.milestone), x(time(row.closes_at))];
    const start = Math.min(row.opens_at ? x(time(row.opens_at)) : end, end - 5);
    return [
      svg("rect", { class: row.is_estimate ? "other" : "main", x: start, y, width: end - start - 1, height: 9 },
        svg("title", {}, `${row.subject} closes ${row.closes_at}`)),
      svg("text", { x: end, y: y - 3, "text-anchor": "end" }, row.subject),
    ];
  });
  const names = lanes.map((name, index) => svg("text", { x: 0, y: 76 + 30 * index }, label(name)));
  const today = svg("line", { class: "level", x1: x(time(now)), x2: x(time(now)), y1: 26, y2: bottom });
  const key = legend([["main", "Fixed or supplied"], ["other", "Estimate"], ["second", "This report's time"]], 190);
  return canvas(1285, bottom + 20, "The calendar", months, names, marks, today, key);
}
