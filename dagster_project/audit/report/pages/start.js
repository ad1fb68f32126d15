"use strict";

let retry;

async function show() {
  const wanted = location.hash;
  clearTimeout(retry);
  let content, failed;
  try {
    if (shownEdition && await checkForNewer()) return openNewer();
    const index = await load("index");
    shownEdition = index.edition;
    announce(history.state?.isRenewed && `This is the newer report, as of ${index.as_of.slice(0, 16)}.`);
    history.replaceState(null, "");
    const [page = "", ...parts] = wanted.slice(2).split("/").map(decodeURIComponent);
    document.querySelector("footer").textContent =
      `As of ${index.as_of}, New York time${index.rip ? `, for ${index.rip} only` : ""}. ` +
      `Made by ucap-pipeline ${index.release}, which has no link with NYISO. NYISO's own figures are the ones that count.`;
    if (!siteNames.size) {
      for (const row of records(index.resources)) siteNames.set(row.resource_id, row.name);
      for (const month of Object.values(index.months)) for (const id of Object.keys(month.members)) aggregationIds.add(id);
    }
    if (index.market && !document.querySelector("nav [href='#/market']")) {
      document.querySelector("nav [href='#/lineage']").before(link("Market", "market"), " ");
    }
    if (index.unbuilt.length) {
      failed = alertBox("A model failed in the last run. The offers do not depend on it, but this report lacks all that comes from ", index.unbuilt.join(", "), ".");
    }
    content = await pages[page](index, ...parts);
  } catch (error) {
    if (error instanceof BeingWritten) {
      retry = setTimeout(show, RETRY_MS);
      content = title("A newer report is being written", "This page opens when it is ready. If that takes more than a few minutes, run ucap report again.");
    } else {
      content = [title("Not in this report", error instanceof TypeError ? "There is no such page." : error.message), link("The offers", "offers")];
    }
  }
  if (wanted !== location.hash) return;
  const main = el("main", { "data-page": wanted }, failed, content);
  document.querySelector("main").replaceWith(main);
  document.title = `${main.querySelector("h1").textContent} · UCAP report`;
  scrollTo(0, 0);
}

addEventListener("hashchange", show);
addEventListener("focus", checkForNewer);
document.addEventListener("visibilitychange", checkForNewer);
setInterval(checkForNewer, CHECK_MS);
show();
