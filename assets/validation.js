// Opens another dataset as a validation's reference, together with its candidates, as one step.

(function (app) {
  document.addEventListener("click", async (event) => {
    const sides = event.target.closest("button")?.dataset.sides;
    if (!sides) return;
    const cleared = Object.fromEntries(app.keysOfDataset(app.view).map((key) => [key, null]));
    const patch = { ...cleared, ...JSON.parse(sides) };
    const suggested = await app.suggestion(location.pathname, { ...app.view, ...patch }, { anew: true });
    app.update({ ...patch, ...suggested }, { byUser: false });
  });
})(window.windprofile);
