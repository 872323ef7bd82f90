// The suggested selection, as ordinary filters in the link.
// The key "suggested" names the page that they were chosen for, and "own" those that the user has touched since.

(function (app) {
  app.claim = function (view, keys) {
    if (!view.suggested || keys.includes("suggested")) return;
    const suggestible = document.getElementById("side-panel").dataset.suggestible.split(",");
    const touched = keys.map((key) => key.split(".")[0]).filter((key) => suggestible.includes(key));
    const own = [...new Set([...(view.own?.split(",") ?? []), ...touched])].sort();
    if (own.length) view.own = own.join(",");
  };

  const withoutNulls = (view) => Object.fromEntries(Object.entries(view).filter(([, text]) => text !== null));

  // The change of `view` that suits the page at `path`. `anew` also takes back what was undone.
  // If the server cannot say, the view stays as it is, and the page will tell why.
  app.suggestion = async function (path, view, anew = false, key = "") {
    const asked = new URLSearchParams({ view: new URLSearchParams(withoutNulls(view)), path, key, anew: anew ? "1" : "" });
    const response = await app.request(`suggestions?${asked}`, { complain() {} });
    return (await response?.json())?.sets ?? {};
  };

  let moves = 0;
  app.move = async function (path, view) {
    const turn = ++moves;
    const sets = await app.suggestion(app.root() + path.slice(1), view);
    if (turn === moves) app.go(path, withoutNulls({ ...view, ...sets }));
  };

  // A number is taken after a pause in typing, and must not be lost by leaving the page before.
  const TYPING_MS = 800;
  let taken = 0;
  document.addEventListener("input", () => { taken = Date.now() + TYPING_MS; });

  // A click that opens a new tab is left to the browser.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("header nav a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (link.pathname === location.pathname) return;
    setTimeout(() => app.update({ "@": `/${link.pathname.slice(app.root().length)}` }), Math.max(taken - Date.now(), 0));
  });

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("button");
    if (button?.dataset.copy) app.copy(button, document.getElementById(button.dataset.copy).textContent);
    if (button?.dataset.suggest === undefined) return;
    const key = button.dataset.suggest;
    app.update(await app.suggestion(location.pathname, app.view, !key, key), { byUser: false });
  });
})(window.windprofile);
