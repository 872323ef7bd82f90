// A lesson's figure follows its slider through a route of its own, since Dash takes longer to redraw
// a card than Plotly does to redraw the figure. The rest of the page follows when the slider rests.

(function (app) {
  // The slider counts as resting after this long without a step.
  const REST_MS = 120;
  // Axes cost more to draw than curves, so they stand still until an end is off by this share of their span.
  const DRIFT = 0.1;

  let asking = false;
  // Whether the slider has moved on since the last request left.
  let behind = false;
  let resting = null;

  function isAxisNear(graph, layout, name) {
    const now = graph.layout[name].range;
    const wanted = layout[name].range;
    if (!wanted) return false;
    const allowed = DRIFT * Math.abs(now[1] - now[0]);
    return wanted.every((end, i) => Math.abs(end - now[i]) <= allowed);
  }

  // Whether the new panel differs from the drawn one only in where its curves lie.
  function onlyCurvesMove(graph, { data, layout }) {
    if (!isAxisNear(graph, layout, "xaxis") || !isAxisNear(graph, layout, "yaxis")) return false;
    if (data.some(({ type }) => type === "heatmap")) return false;
    const contents = (traces, shapes = []) => JSON.stringify([traces.map(({ name, mode }) => [name, mode]), shapes]);
    return contents(data, layout.shapes) === contents(graph.data, graph.layout.shapes);
  }

  function redraw(graph, panel) {
    if (onlyCurvesMove(graph, panel)) {
      const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
      // A frame that the next one cuts short is rejected.
      window.Plotly.animate(graph, { data: panel.data }, atOnce).catch(() => {});
    } else {
      window.Plotly.react(graph, panel.data, { ...panel.layout, autosize: true });
    }
  }

  async function draw(graphs) {
    const tab = app.view.tab;
    const response = await fetch(app.api(app.ofView("lesson"))).catch(() => null);
    // Whatever is wrong, the page itself will say.
    const panels = response?.ok ? await response.json() : [];
    if (app.view.tab !== tab) return;
    graphs.forEach((graph, i) => {
      if (graph.isConnected && panels[i]) redraw(graph, panels[i]);
    });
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

  // Moves the lesson's figure now, and calls `publish` when the slider rests. False if no such figure is drawn.
  app.preview = function (publish) {
    const graphs = [...document.querySelectorAll(`#lesson-figure ${app.GRAPH}`)].filter((graph) => graph.layout);
    if (!graphs.length) return false;
    const page = graphs[0].closest(".page");
    page.dataset.sliding = "";
    clearTimeout(resting);
    if (asking) behind = true;
    else follow(page, graphs, publish);
    return true;
  };
})(window.windprofile);
