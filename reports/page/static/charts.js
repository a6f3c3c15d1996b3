// Draws each `.chart` from the figure in its data attribute, once it nears the screen.
"use strict";

const charts = (() => {
  const PRINT_WIDTHS = { whole: 700, half: 338, third: 220 }; // CSS pixels on A4 or Letter
  const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false };
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  let isPrinting = false;

  function axis(own) {
    return {
      automargin: true,
      fixedrange: true,
      zeroline: false,
      exponentformat: "none",
      separatethousands: true,
      gridcolor: colour("grid"),
      linecolor: colour("rule"),
      ...own,
      title: { standoff: 8, font: { size: isPrinting ? 10 : 12 }, text: own.title },
    };
  }

  function draw(element) {
    const { data, layout } = JSON.parse(element.dataset.figure);
    const width = isPrinting ? PRINT_WIDTHS[element.dataset.width] : element.clientWidth;
    Plotly.react(element, data, {
      ...layout,
      width,
      height: layout.height * (isPrinting ? 0.8 : 1),
      xaxis: axis({ showline: true, tickangle: 0, nticks: Math.floor(width / 80), ...layout.xaxis }),
      yaxis: axis(layout.yaxis),
      margin: { l: 8, r: 16, t: 8, b: 8 },
      font: { family: style.fontFamily, size: isPrinting ? 9 : 12, color: colour("muted") },
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom",
                traceorder: "normal", itemclick: false, itemdoubleclick: false },
      hoverlabel: { bgcolor: "white", bordercolor: colour("rule"), font: { color: colour("ink") } },
      separators: document.documentElement.dataset.separators,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      dragmode: false,
    }, CONFIG);
  }

  const nearScreen = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting && target.layout?.width !== target.clientWidth) draw(target);
    }
  }, { rootMargin: "400px" });

  const within = (root) => root.querySelectorAll(".chart");

  function watch(root) {
    within(root).forEach((element) => nearScreen.observe(element));
  }

  function forget(root) {
    within(root).forEach((element) => {
      nearScreen.unobserve(element);
      Plotly.purge(element);
    });
  }

  function refit() {
    nearScreen.disconnect();
    if (!isPrinting) watch(document);
  }

  addEventListener("resize", refit);
  addEventListener("beforeprint", () => {
    isPrinting = true;
    refit();
    document.querySelectorAll("details").forEach((details) => { details.open = true; });
    within(document).forEach(draw);
  });
  addEventListener("afterprint", () => {
    isPrinting = false;
    refit();
  });
  watch(document);
  return { watch, forget };
})();
