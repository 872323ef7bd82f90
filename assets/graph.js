// A Plotly graph within a Static tree. Dash's own costs several trips through its store for each change.

(function (app) {
  // A smaller change of size is not worth drawing again.
  const RESIZE_FROM_PX = 3;

  // The element that Plotly draws in.
  app.GRAPH = ".graph > div";

  const sizeOf = (graph) => ({ width: graph.clientWidth, height: graph.clientHeight });

  // Plotly wants the names for a heat map's tooltip in every cell. They are sent once for each column and row.
  function withNames(trace) {
    const [ofColumns = [], ofRows = []] = trace.meta?.names ?? [];
    if (!ofColumns.length && !ofRows.length) return trace;
    const [rows, columns] = trace.z.shape.split(",").map(Number);
    const customdata = Array.from({ length: rows }, (_, row) =>
      Array.from({ length: columns }, (_, column) => [ofColumns[column], ofRows[row]]),
    );
    return { ...trace, customdata };
  }

  function draw(graph, { figure, config }) {
    // On a touch screen, pinch.js takes the place of Plotly's buttons.
    const buttons = matchMedia("(pointer: coarse)").matches ? { displayModeBar: false } : {};
    const data = figure.data.map(withNames);
    window.Plotly.react(graph, data, { ...figure.layout, autosize: true }, { ...config, ...buttons });
  }

  function listen(graph, { name, panel }) {
    graph.on("plotly_relayout", (change) => app.keepZoom(graph, name, panel, change));
    graph.on("plotly_click", ({ points }) => app.pickPoint(graph, points[0]));
  }

  // Draws the graph again when its size changes. Returns the function that takes the graph down.
  function followSize(graph, drawnSize) {
    const observer = new ResizeObserver(() => {
      const drawn = drawnSize.current;
      const now = sizeOf(graph);
      if (!drawn || now.width === 0) return;
      if (Math.abs(drawn.width - now.width) + Math.abs(drawn.height - now.height) < RESIZE_FROM_PX) return;
      drawnSize.current = now;
      // Plotly rejects a resize if the graph is hidden by then.
      window.Plotly.Plots.resize(graph).catch(() => {});
    });
    observer.observe(graph);
    return () => {
      observer.disconnect();
      window.Plotly?.purge(graph);
    };
  }

  app.Graph = function (props) {
    const graph = React.useRef();
    // Null until the graph is first drawn.
    const drawnSize = React.useRef(null);
    React.useEffect(() => followSize(graph.current, drawnSize), []);
    React.useLayoutEffect(() => {
      let isCurrent = true;
      // This runs once the rest of the answer is laid out too, and before it is painted.
      app.internals.plotlyLoaded.then(() => {
        if (!isCurrent) return;
        const isNew = drawnSize.current === null;
        drawnSize.current = sizeOf(graph.current);
        draw(graph.current, props);
        if (isNew) listen(graph.current, props);
      });
      return () => {
        isCurrent = false;
      };
    }, [props.figure]);
    return React.createElement("div", { className: "graph" }, React.createElement("div", { ref: graph }));
  };
})(window.windprofile);
