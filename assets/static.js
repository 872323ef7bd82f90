// The browser's half of Static in components/elements.py: html components as plain React elements.

(function (app) {
  function element(node) {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return React.createElement(React.Fragment, null, ...node.map(element));
    if (node.type === "Graph") return React.createElement(app.Graph, { ...node.props, key: node.props.name });
    const { children = null, ...attributes } = node.props;
    return React.createElement(node.type.toLowerCase(), attributes, element(children));
  }

  app.Static = ({ tree }) => element(tree ?? null);
})(window.windprofile);
