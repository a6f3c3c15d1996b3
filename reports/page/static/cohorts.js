// Swaps a study's panel for that of the chosen cohort. Panels come ready-made, in a gzipped list.
"use strict";

(() => {
  const unpacked = new Map();

  async function unpack(study) {
    const text = atob(study.querySelector(".packed").textContent);
    const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream).json();
  }

  async function show(study) {
    if (!unpacked.has(study)) unpacked.set(study, unpack(study));
    const sections = await unpacked.get(study);
    const place = study.querySelector("select").value;
    const panel = study.querySelector(".panel");
    charts.forget(panel);
    panel.innerHTML = sections.map((cohorts) => cohorts[place]).join("");
    panel.dataset.cohort = place;
    charts.watch(panel);
    study.querySelectorAll("tr[data-cohort]").forEach((row) => {
      row.classList.toggle("chosen", row.dataset.cohort === place);
    });
  }

  for (const select of document.querySelectorAll(".study select")) {
    select.disabled = false;
    select.addEventListener("change", () => show(select.closest(".study")));
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-cohort]");
    const select = link && document.querySelector(`${link.hash} select`);
    if (!select) return;
    select.value = link.dataset.cohort;
    show(select.closest(".study"));
  });
})();
