// What becomes of a view's keys when the dataset or the page changes.
// Each option declares its scope in Python, and views/frame/scopes.py hands those to the browser.

(function (app) {
  const declared = () => JSON.parse(document.querySelector("nav[data-scopes]").dataset.scopes);

  // The option that a key belongs to: "fix" for "fix.log.z0_m".
  const optionOf = (key) => key.split(".")[0];
  const isIn = (scope, key) => scope.includes(optionOf(key));
  const only = (view, isWanted) => Object.fromEntries(Object.entries(view).filter(([key]) => isWanted(key)));
  const ownIn = (view) => view.own?.split(",") ?? [];

  function withOwn(view, own) {
    const { own: _, ...rest } = view;
    return own.length ? { ...rest, own: [...new Set(own)].sort().join(",") } : rest;
  }

  app.keysOfDataset = (view) => Object.keys(view).filter((key) => isIn(declared().ofDataset, key));
  app.keepsZoom = (key) => isIn(declared().keepZoom, key);
  app.renewsSuggestion = (key) => isIn(declared().renewSuggestion, key);

  // The view after the user has touched `keys`, which a later suggestion must then leave alone.
  // A move to another page brings a suggestion, even if the view has followed none so far.
  app.claimed = function (view, keys, { isMove = false } = {}) {
    if (!(view.suggested || isMove) || keys.includes("suggested")) return view;
    const touched = keys.map(optionOf).filter((key) => isIn(declared().suggestible, key));
    return withOwn(view, [...ownIn(view), ...touched]);
  };

  // By path: what the user had set for that page alone, which waits there for their return.
  const waiting = {};

  app.leavePage = function (view) {
    const { waitOnPage, suggestible } = declared();
    const isSuggested = (key) => view.suggested && isIn(suggestible, key) && !isIn(ownIn(view), key);
    waiting[location.pathname] = {
      data: view.data,
      keys: only(view, (key) => isIn(waitOnPage, key) && !isSuggested(key)),
      own: ownIn(view).filter((key) => isIn(waitOnPage, key)),
    };
  };

  // The keys without any that names this upload, and without the settings under its number.
  app.withoutUpload = function (keys, id) {
    const numberOf = (key) => /^[^.]+\.(\d+)$/.exec(key)?.[1];
    const naming = Object.keys(keys).filter((key) => keys[key] === id);
    const numbers = naming.map(numberOf).filter(Boolean);
    return only(keys, (key) => !naming.includes(key) && !numbers.includes(numberOf(key)));
  };

  app.forgetOnOtherPages = function (id) {
    for (const left of Object.values(waiting)) left.keys = app.withoutUpload(left.keys, id);
  };

  // The view as it arrives at the page at `path`.
  app.viewAt = function (path, view) {
    if (path === location.pathname) return { ...view };
    const { ofPage, ofDataset } = declared();
    const carried = only(view, (key) => !isIn(ofPage, key));
    const own = ownIn(view).filter((key) => !isIn(ofPage, key));
    const left = waiting[path] ?? { keys: {}, own: [] };
    const stillHolds = (key) => left.data === view.data || !isIn(ofDataset, key);
    const restored = only(left.keys, stillHolds);
    const arrived = withOwn({ ...carried, ...restored }, [...own, ...left.own.filter(stillHolds)]);
    return app.claimed(arrived, Object.keys(restored));
  };
})(window.windprofile);
