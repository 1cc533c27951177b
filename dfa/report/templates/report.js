"use strict";
{
  const choices = JSON.parse(document.getElementById("choices").textContent);
  const [strategy, year, capital, chance, controls] = ["strategy", "year", "capital", "chance", "controls"].map((id) => document.getElementById(id));
  const drawn = new Map(); // by chart: its width and its view

  async function draw(chart) {
    const width = chart.clientWidth;
    if (!width || drawn.get(chart)?.width === width) return;
    drawn.get(chart)?.view?.finalize();
    drawn.set(chart, { width });
    const spec = JSON.parse(chart.nextElementSibling.textContent);
    // As Figure.spec does for print.
    Object.assign(spec, { width, autosize: { type: "fit-x", contains: "padding" } });
    Object.assign(spec.config.legend, { columns: Math.max(Math.floor((width - 70) / spec.usermeta.legend), 1), labelLimit: width - 100 });
    const { view } = await vegaEmbed(chart, spec, { renderer: "svg", actions: false, tooltip: false, defaultStyle: false });
    drawn.set(chart, { width, view, slides: Boolean(spec.params) });
  }

  async function update() {
    const picked = choices.strategies[strategy.selectedIndex];
    const stop = Number(capital.value);
    const held = stop === choices.held;
    for (const part of document.querySelectorAll(".part")) {
      const { strategy: its, year: when } = part.dataset;
      part.hidden = (its !== undefined && Number(its) !== strategy.selectedIndex) || (when !== undefined && when !== year.value);
    }
    const tables = [...document.querySelectorAll(".part:not([hidden]) table")];
    tables.forEach((table) => table.classList.remove("tight", "stacked"));
    for (const remedy of ["tight", "stacked"]) {
      tables.filter((table) => table.offsetWidth > table.parentElement.clientWidth + 1).forEach((table) => table.classList.add(remedy));
    }
    controls.style.borderColor = picked.colour;
    chance.textContent = `With ${choices.labels[stop]} of capital${held ? ", as held" : ""}, the chance of ruin by year ${year.value} is ${picked.odds[year.value][stop]}.`
      + picked.standing[stop] + (held ? "" : " The black line on the curves marks it; the rest of the report is at the capital held.");
    document.body.dataset.ready = "no";
    await Promise.all([...document.querySelectorAll(".chart")].map(draw));
    const sliding = [...drawn.values()].filter((chart) => chart.slides);
    await Promise.all(sliding.map(({ view }) => view.signal("chosen", held ? -1 : choices.capitals[stop]).runAsync()));
    document.body.dataset.ready = "yes";
  }

  controls.hidden = false;
  controls.addEventListener("input", update);
  addEventListener("resize", update);
  update();
}
