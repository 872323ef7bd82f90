// A lesson's figure follows its slider by a short way round Dash, whose redrawing of a card takes
// longer than the figure's own. The rest of the page follows when the slider rests.

(function (app) {
  const REST_MS = 120;
  const DRIFT = 0.1;
  let [asking, behind, resting] = [false, false, null];

  // Axes cost more to draw than curves, so they stand still until they are well out of date.
  function keepsFrame(graph, { data, layout }) {
    const isNear = (name) => {
      const [now, wanted] = [graph.layout[name].range, layout[name].range];
      return wanted?.every((end, i) => Math.abs(end - now[i]) <= DRIFT * Math.abs(now[1] - now[0]));
    };
    const rest = (traces, shapes = []) => JSON.stringify([traces.map(({ name, mode }) => [name, mode]), shapes]);
    return isNear("xaxis") && isNear("yaxis") && data.every(({ type }) => type !== "heatmap")
      && rest(data, layout.shapes) === rest(graph.data, graph.layout.shapes);
  }

  function redraw(graph, panel) {
    if (!keepsFrame(graph, panel)) return window.Plotly.react(graph, panel.data, { ...panel.layout, autosize: true });
    const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    // A frame that the next one cuts short is rejected.
    window.Plotly.animate(graph, { data: panel.data }, atOnce).catch(() => {});
  }

  async function draw(graphs) {
    const tab = app.view.tab;
    const response = await fetch(app.api(app.ofView("lesson"))).catch(() => null);
    // Whatever is wrong, the page itself will say.
    const panels = response?.ok ? await response.json() : [];
    if (app.view.tab === tab) graphs.forEach((graph, i) => graph.isConnected && panels[i] && redraw(graph, panels[i]));
  }

  async function follow(page, graphs, publish) {
    asking = true;
    do {
      behind = false;
      await draw(graphs);
    } while (behind && page.isConnected);
    asking = false;
    resting = setTimeout(() => {
      delete page.dataset.sliding;
      publish();
    }, REST_MS);
  }

  // False if there is no lesson's figure to move.
  app.preview = function (publish) {
    const graphs = [...document.querySelectorAll("#lesson-figure .js-plotly-plot")];
    if (!graphs.length) return false;
    const page = graphs[0].closest(".page");
    page.dataset.sliding = "";
    clearTimeout(resting);
    if (asking) behind = true;
    else follow(page, graphs, publish);
    return true;
  };
})(window.windprofile);
