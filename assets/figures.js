// What a reader does to a figure goes into the view: a zoom, and a click on a point or a map.

(function (app) {
  app.keepZoom = function (graph, figure, panel, change) {
    const patch = {};
    for (const name of ["x", "y"]) {
      const axis = graph._fullLayout[`${name}axis`];
      if (change[`${name}axis.range[0]`] === undefined) continue;
      const limits = axis.range.map(axis.r2c).map((end) => Number(end.toPrecision(axis.type === "date" ? 13 : 5)));
      patch[`zoom.${figure}.${panel}${name}`] = limits.join(":");
    }
    if (Object.keys(patch).length) app.update(patch, { redraw: false });
    // A double click goes back to the figure's own limits, which the server knows.
    else if (change["xaxis.range"] || change["xaxis.autorange"]) app.update({ [`zoom.${figure}.*`]: null });
  };

  // Some clicks mean a change that only the server can work out.
  async function ask(path) {
    const response = await app.request(`${path}&${new URLSearchParams({ view: new URLSearchParams(app.view) })}`);
    if (response) app.update((await response.json()).sets);
  }

  app.pickPoint = function (graph, point) {
    const pick = graph.layout.meta.pick;
    if (!pick || (!point.customdata && !graph.data.some((trace) => trace.z))) return;
    const { cells, sets } = graph.data[point.curveNumber].meta ?? {};
    const cell = (name, edges) => {
      const at = (value) => graph._fullLayout[`${name}axis`].d2c(value);
      return edges.findLastIndex((edge) => at(edge) <= at(point[name]));
    };
    const [own, row] = cells
      ? ["x", "y"].map((name, i) => cells[i][cell(name, graph.data[point.curveNumber][name])])
      : [point.customdata];
    const fill = (text) =>
      text && text.replace("{}", own).replace("{row}", row).replace("{x}", point.x).replace("{y}", point.y);
    if (pick.ask) return void ask(fill(pick.ask));
    app.update(Object.fromEntries(Object.entries({ ...pick, ...sets }).map(([key, text]) => [key, fill(text)])));
    if (pick.tab) document.querySelector(".details")?.scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
})(window.windprofile);
