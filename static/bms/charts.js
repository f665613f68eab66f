// Draws each [data-chart] element from the JSON that its data-source names.
"use strict";
{
  const BARS = { color: "#1c5d8c" };
  const LINES = [
    { color: "#8c0d25", dash: "solid", width: 2.5 },
    { color: "#1c5d8c", dash: "dash", width: 2.5 },
    { color: "#1b6b3a", dash: "dot", width: 2.5 },
  ];

  function byYear(data, key, firstYear, format) {
    return data.series.map((series, index) => ({
      name: series.name,
      x: series[key].map((_, year) => data.start + firstYear + year),
      y: series[key],
      mode: "lines",
      line: LINES[index],
      hovertemplate: `%{y:${format}}`,
    }));
  }

  const charts = {
    budget(data, text) {
      const hovertemplate = "%{x:,.0f}: %{y:.1%}<extra></extra>";
      const line = { color: "#1c5d8c", width: 2.5 };
      const traces = [{ x: data.spent, y: data.share, mode: "lines", line, fill: "tozeroy", fillcolor: "#1c5d8c18", hovertemplate }];
      if (data.point) {
        const marker = { size: 11, color: "#1b6b3a" };
        const [x, y] = data.point;
        traces.push({ x: [x], y: [y], mode: "markers+text", text: [text.point], textposition: "bottom right", marker, hovertemplate, cliponaxis: false });
      }
      const xaxis = { title: { text: text.x }, rangemode: "nonnegative" };
      return { traces, layout: { showlegend: false, hovermode: "closest", xaxis }, yaxis: { tickformat: ".2~%", rangemode: "nonnegative" } };
    },
    ages: (data) => ({
      traces: [{ type: "bar", x: data.ages.map(([name]) => name), y: data.ages.map(([, count]) => count), marker: BARS, name: "" }],
      layout: { xaxis: { type: "category", automargin: true } },
    }),
    types: (data) => ({
      traces: [{ type: "bar", orientation: "h", y: data.types.map(([name]) => name), x: data.types.map(([, count]) => count), marker: BARS, texttemplate: "%{x:,}", name: "" }],
      layout: { hovermode: false },
      yaxis: { autorange: "reversed", ticksuffix: " " },
    }),
    condition: (data) => ({ traces: byYear(data, "condition", 0, ".2f"), yaxis: { range: [5.1, 0.9], dtick: 1 } }),
    failure: (data) => ({ traces: byYear(data, "pf", 1, ".2~p"), yaxis: { type: "log", tickformat: ".2~p", nticks: 6 } }),
  };

  for (const element of document.querySelectorAll("[data-chart]")) {
    const data = JSON.parse(document.getElementById(element.dataset.source).textContent);
    const { traces, layout, yaxis } = charts[element.dataset.chart](data, element.dataset);
    const full = {
      height: element.clientHeight,
      margin: { l: 60, r: 10, t: 15, b: 40 },
      font: { family: getComputedStyle(element).fontFamily, size: 12 },
      legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
      hovermode: "x unified",
      dragmode: false,
      yaxis: { title: { text: element.dataset.y }, automargin: true, ...yaxis },
      ...layout,
    };
    Plotly.newPlot(element, traces, full, { displayModeBar: false, responsive: true });
  }
}
