// What a reader does to a figure goes into the view: a zoom, and a click on a point or a map.

(function (app) {
  // The significant digits of a zoom in the link. A time in milliseconds needs all of its own.
  const DIGITS = 5;
  const TIME_DIGITS = 13;

  // Plotly writes a time as "2023-03-01 12:00:00.5", and leaves out the parts at the end that are zero.
  function milliseconds(text) {
    const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = text.split(/[-T :]/).map(Number);
    return Date.UTC(year, month - 1, day, hour, minute) + 1000 * second;
  }

  // The two ends of the axis `name`, x or y, in numbers that are evenly spaced on the screen:
  // exponents of ten on a log axis, and milliseconds since 1970 on a time axis.
  app.axisRange = function (graph, name) {
    const { type, range } = graph.layout[`${name}axis`];
    return type === "date" ? range.map(milliseconds) : [...range];
  };

  // The change of Plotly's layout that gives the axis these ends, which are as in `axisRange`.
  app.rangeChange = function (graph, name, ends) {
    const isTime = graph.layout[`${name}axis`].type === "date";
    const [low, high] = isTime ? ends.map((end) => new Date(end).toISOString().replace("Z", "")) : ends;
    return { [`${name}axis.range[0]`]: low, [`${name}axis.range[1]`]: high };
  };

  // An axis's limits as a link holds them: "low:high", in the units of the data.
  function limitsText(graph, name) {
    const { type } = graph.layout[`${name}axis`];
    const digits = type === "date" ? TIME_DIGITS : DIGITS;
    return app.axisRange(graph, name)
      .map((end) => (type === "log" ? 10 ** end : end))
      .map((end) => Number(end.toPrecision(digits)))
      .join(":");
  }

  app.keepZoom = function (graph, figure, panel, change) {
    const zoomed = ["x", "y"].filter((name) => change[`${name}axis.range[0]`] !== undefined);
    if (zoomed.length) {
      const limits = zoomed.map((name) => [`zoom.${figure}.${panel}${name}`, limitsText(graph, name)]);
      app.update(Object.fromEntries(limits), { redraw: false });
    } else if (change["xaxis.range"] || change["xaxis.autorange"]) {
      // A double click goes back to the figure's own limits, which the server knows.
      app.update({ [`zoom.${figure}.*`]: null });
    }
  };

  // Some clicks mean a change that only the server can work out.
  async function ask(path) {
    const response = await app.request(`${path}&${new URLSearchParams({ view: new URLSearchParams(app.view) })}`);
    if (response) app.update((await response.json()).sets);
  }

  // A text of the figure's `pick`, with its placeholders filled in for the point that was clicked.
  // Figure in components/figure.py says what they stand for.
  function filledIn(template, point, cells) {
    if (template === null) return null;
    let own = point.customdata;
    let ofRow;
    if (cells) {
      const [ofColumns, ofRows] = cells;
      const [row, column] = point.pointNumber;
      own = ofColumns[column];
      ofRow = ofRows[row];
    }
    return template.replace("{}", own).replace("{row}", ofRow).replace("{x}", point.x).replace("{y}", point.y);
  }

  app.pickPoint = function (graph, point) {
    const { pick } = graph.layout.meta;
    const hasImage = graph.data.some((trace) => trace.type === "heatmap");
    if (!pick || (!point.customdata && !hasImage)) return;
    const { cells, sets } = graph.data[point.curveNumber].meta ?? {};
    if (pick.ask) {
      ask(filledIn(pick.ask, point, cells));
      return;
    }
    const patch = Object.entries({ ...pick, ...sets }).map(([key, text]) => [key, filledIn(text, point, cells)]);
    app.update(Object.fromEntries(patch));
    if (pick.tab) document.querySelector(".details")?.scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
})(window.windprofile);
